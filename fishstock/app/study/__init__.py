"""Keep the study file and its data in a temporary folder, and change them."""
