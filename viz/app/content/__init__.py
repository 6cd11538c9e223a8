"""What the pages say and offer."""
