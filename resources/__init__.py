"""The files that come with the app."""
