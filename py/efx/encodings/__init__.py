"""Fair-division questions as formulas. Encodings know no solver."""
