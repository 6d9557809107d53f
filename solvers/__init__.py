"""The mathematics of Descent Lab. Nothing here imports Qt."""
