"""New workbooks, and edits to the user's own."""
