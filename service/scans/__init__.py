"""A lab's scan: loading it, its conditions, what its tubes show, and what a model predicts of them."""
