"""From the grids of a workbook to a draft: finding the sheets, headers and rows."""
