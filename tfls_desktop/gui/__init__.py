"""The desktop window. Importing this package does not import Qt; `app.run` does."""
