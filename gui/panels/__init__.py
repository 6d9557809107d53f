"""The editors. Each shows and edits the Document, and none knows another."""
