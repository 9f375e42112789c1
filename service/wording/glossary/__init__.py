"""The chemist's word for each name of the API, with its unit and a line of help."""
