"""Numerical code that several plugins share. Plugins import it through `fishstock.schaefer`."""
