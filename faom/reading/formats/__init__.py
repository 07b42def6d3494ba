"""Graph file formats. Each reader takes UTF-8 text with LF line ends, and returns edges."""
