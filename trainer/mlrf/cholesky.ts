// The solver spent a third of its time in ml-matrix's decomposition, which reads each element through a method.

/** Σ a[from + i] · b[otherFrom + i]. Two running sums let the processor overlap the additions. */
function dot(a: Float64Array, from: number, b: Float64Array, otherFrom: number, count: number): number {
  let even = 0;
  let odd = count % 2 ? a[from + count - 1] * b[otherFrom + count - 1] : 0;
  for (let at = 0; at + 1 < count; at += 2) {
    even += a[from + at] * b[otherFrom + at];
    odd += a[from + at + 1] * b[otherFrom + at + 1];
  }
  return even + odd;
}

/**
 * Solves A·x = `right`, where A is the top left corner of the symmetric `matrix`, whose rows are `stride` long.
 * Overwrites both. Null where A is not positive definite.
 */
export function solveSymmetric(matrix: Float64Array, stride: number, right: Float64Array): Float64Array | null {
  for (let row = 0; row < right.length; row++) {
    const start = row * stride;
    for (let column = 0; column < row; column++) {
      const rest = matrix[start + column] - dot(matrix, start, matrix, column * stride, column);
      matrix[start + column] = rest / matrix[column * stride + column];
    }
    const square = matrix[start + row] - dot(matrix, start, matrix, start, row);
    if (!(square > 0)) return null;
    matrix[start + row] = Math.sqrt(square);
    right[row] = (right[row] - dot(matrix, start, right, 0, row)) / matrix[start + row];
  }
  for (let row = right.length - 1; row >= 0; row--) {
    right[row] /= matrix[row * stride + row];
    for (let column = 0; column < row; column++) right[column] -= matrix[row * stride + column] * right[row];
  }
  return right;
}
