"""The fit of a liquid-liquid model to tie lines."""
