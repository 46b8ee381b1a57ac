"""Results as files: JSON, CSV and XLSX."""
