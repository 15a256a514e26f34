"""Jobs on files, and running many of them."""
