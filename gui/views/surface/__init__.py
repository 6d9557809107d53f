"""The graph of f in three dimensions. Importing this package does not load OpenGL."""
