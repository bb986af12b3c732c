"""Building blocks of the pages. They know nothing about cases or plans."""
