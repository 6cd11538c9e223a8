"""Folders of results: writing, checking and loading them."""
