"""The views. Each shows a Scene and computes nothing."""
