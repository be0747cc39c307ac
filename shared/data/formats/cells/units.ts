/** The sign that a column's numbers may carry. */
export type Unit = '%' | '$' | '€' | '£' | '¥' | '₹';
