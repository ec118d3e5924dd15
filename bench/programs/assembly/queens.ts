class Square {
  constructor(public row: i32, public column: i32) {}
  attacks(other: Square): bool {
    const rows = this.row - other.row, columns = this.column - other.column;
    return columns == 0 || rows == columns || rows == -columns;
  }
}

function isSafe(board: Square[], square: Square): bool {
  for (let i = 0; i < board.length; i++) if (board[i].attacks(square)) return false;
  return true;
}

function solutions(board: Square[], size: i32): Square[][] {
  if (board.length == size) return [board];
  let found: Square[][] = [];
  for (let column = 0; column < size; column++) {
    const square = new Square(board.length, column);
    if (isSafe(board, square)) found = found.concat(solutions(board.concat([square]), size));
  }
  return found;
}

export function run(): f64 {
  let total = 0;
  for (let round = 0; round < 3; round++) {
    const all = solutions([], 9);
    total += all.length + all[round][4].column;
  }
  return total;
}
