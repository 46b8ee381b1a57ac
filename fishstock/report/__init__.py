"""From saved results to a PDF or one HTML file. Nothing here estimates anything."""
