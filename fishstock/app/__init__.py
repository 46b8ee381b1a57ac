"""`fishstock app`: a study, edited and assessed in the browser. docs/app.md describes it.

`study` keeps the study file and its data in a temporary folder. `forms` turns its keys into
fields. `work` assesses it in child processes. `web` serves the pages.
"""
