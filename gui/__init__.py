"""The window: it shows and edits, and computes nothing."""
