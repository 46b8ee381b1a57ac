"""What the host adds to the result that gives the status: options, reruns and the checklist."""
