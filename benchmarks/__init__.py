"""Speed and memory, beside the fastest peers in the same run."""
