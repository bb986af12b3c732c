"""One module for each page in the sidebar, and the panels that they share."""
