"""The residuals, the retrospective, other starting values, and the checklist."""
