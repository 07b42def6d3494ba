"""Several sites: the p-median, with a proof or a stated gap. docs/sites.md has the method."""
