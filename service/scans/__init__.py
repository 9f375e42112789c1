"""A lab's scan: loading it, its doses and conditions, what its tubes show, and what a model predicts of them."""
