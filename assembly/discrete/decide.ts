// Decides which lanes of a chunk make which move, pass by pass.

import {
  addLanes,
  chunkNode,
  chunkSize,
  clearRow,
  countRows,
  dropLanes,
  flowRows,
  itemNode,
  itemRow,
  itemTable,
  noLanes,
  planeRows,
  ROW,
  restlessRow,
  rowEnd,
  tableRow,
} from './chunk';
import { countSources, keepQuorate, nibblesOf } from './count';
import { countedRow, draw, itemList, termRows, tiedRow, wonRow } from './draw';
import { keepReached } from './edges';
import {
  CHANCE_BY_COUNT,
  CHANCE_CERTAIN,
  CHANCE_PER_NODE,
  EXPOSURE_PICK,
  EXPOSURE_QUORUM,
  exposure,
  moveAt,
  moveCount,
  passCount,
  planeBytes,
  settingLanes,
  settingTable,
  stateAt,
  statePlanes,
  tableData,
  timerPlanes,
  vectorAt,
  vectors,
} from './layout';

/** The lanes of the current setting that have not moved yet. */
const openRow = memory.data(i32(ROW), 64);
const certainRow = memory.data(i32(ROW), 64);
/** The move of each term. */
const termMoves = memory.data(256, 64);

/** Adds to `flowRows` the moves of the lanes under each vector's setting of this index. */
export function decide(setting: usize): void {
  for (let index: usize = 0; index < vectors; index++) {
    const vector = vectorAt(index);
    const present = setting < vector.settingCount;
    const lanes = present ? settingLanes(vector, setting) : noLanes();
    const table = settingTable(vector, present ? setting : 0);
    const words = i32x4(0, vector.number, vector.seedLow, vector.seedHigh);
    for (let node: usize = 0, item = index * 16; node < chunkSize; node++, item += planeBytes) {
      v128.store(item, lanes, openRow);
      store<usize>(item, table, tableRow);
      v128.store(item, i32x4.replace_lane(words, 0, i32(chunkNode(node))), itemRow);
    }
  }
  for (let pass: usize = 0; pass < passCount; pass++) runPass(pass);
}

function runPass(pass: usize): void {
  let terms: usize = 0;
  let countedMove = -1;
  clearRow(tiedRow);
  clearRow(wonRow);
  for (let move: usize = 0; move < moveCount; move++) {
    const shape = moveAt(move);
    if (shape.pass !== pass) continue;
    if (shape.chance === CHANCE_BY_COUNT) {
      countedMove = i32(move);
      findCandidates(move, countedRow);
    } else if (shape.chance === CHANCE_CERTAIN) {
      findCandidates(move, certainRow);
      commit(move, certainRow, certainRow);
    } else {
      findCandidates(move, termRows + terms * 2 * ROW);
      setThresholds(move, termRows + terms * 2 * ROW);
      store<usize>(termMoves + 4 * terms++, move);
    }
  }

  const nibbles: usize = countedMove < 0 ? 0 : countSources(moveAt(countedMove).source, countedRow);
  if (nibbles > 0) tieCounted(countedMove, 0);
  draw(listTied(), pass, terms, nibbles > 0 ? countedMove : -1, 0);
  for (let nibble: usize = 1; nibble < nibbles; nibble++) {
    clearRow(tiedRow);
    tieCounted(countedMove, nibble);
    draw(listTied(), pass, 0, countedMove, nibble);
  }

  if (nibbles > 0) commit(countedMove, countedRow, wonRow);
  for (let term: usize = 0; term < terms; term++)
    commit(load<usize>(termMoves + 4 * term), termRows + term * 2 * ROW, wonRow);
}

/** Fills a row with the open lanes that the move applies to. */
function findCandidates(move: usize, row: usize): void {
  const shape = moveAt(move);
  const code = stateAt(shape.from).code;
  const end = rowEnd;
  // Expiry needs a timer of zero, and the code has zeros there.
  const planes = statePlanes + (shape.onExpiry ? timerPlanes : 0);
  for (let plane: usize = 0, from = openRow; plane < planes; plane++, from = row) {
    const bits = planeRows + plane * ROW;
    const unwanted = i32x4.splat(plane < statePlanes && (code >> u32(plane)) & 1 ? -1 : 0);
    for (let item: usize = 0; item < end; item += 16) {
      v128.store(row + item, v128.andnot(v128.load(from + item), v128.xor(v128.load(bits + item), unwanted)));
    }
  }
  if (shape.source < 0 || shape.chance === CHANCE_BY_COUNT) return;
  if (exposure === EXPOSURE_QUORUM) {
    countSources(shape.source, row);
    keepQuorate(move, row);
  } else keepReached(move, shape.source, row, exposure === EXPOSURE_PICK);
}

/** Chances of 0 and 1 need no draw. */
function setThresholds(move: usize, term: usize): void {
  const perNode = moveAt(move).chance === CHANCE_PER_NODE;
  const end = rowEnd;
  for (let item: usize = 0; item < end; item += 16) {
    const table = itemTable(item);
    const threshold = load<i64>(perNode ? tableData(table, move) + itemNode(item) * 8 : table + move * 16);
    const lanes = v128.load(term + item);
    store<i64>(term + item, threshold, ROW);
    if (threshold === 0) continue;
    addLanes((threshold === -1 ? wonRow : tiedRow) + item, lanes);
    addLanes(restlessRow + item, lanes);
  }
}

/** Enters the candidates that have not won yet, and whose count has something in this nibble. */
function tieCounted(move: usize, nibble: usize): void {
  const counts = countRows + nibble * 4 * ROW;
  const width = planeBytes;
  for (let index: usize = 0; index < chunkSize; index++) {
    if (nibblesOf(index) <= nibble) continue;
    for (let item = index * width, end = item + width; item < end; item += 16) {
      if (load<i64>(itemTable(item) + move * 16) === 0) continue;
      const low = v128.or(v128.load(counts + item), v128.load(counts + item, ROW));
      const high = v128.or(v128.load(counts + item, 2 * ROW), v128.load(counts + item, 3 * ROW));
      const lanes = v128.andnot(v128.and(v128.load(item, countedRow), v128.or(low, high)), v128.load(item, wonRow));
      addLanes(tiedRow + item, lanes);
      addLanes(restlessRow + item, lanes);
    }
  }
}

function listTied(): usize {
  const end = rowEnd;
  let listEnd: usize = 0;
  for (let item: usize = 0; item < end; item += 16) {
    store<usize>(listEnd, item, itemList);
    listEnd += usize(v128.any_true(v128.load(item, tiedRow))) * 4;
  }
  return listEnd;
}

function commit(move: usize, candidates: usize, winners: usize): void {
  const flow = flowRows + move * ROW;
  const end = rowEnd;
  for (let item: usize = 0; item < end; item += 16) {
    const moved = v128.and(v128.load(candidates + item), v128.load(winners + item));
    addLanes(flow + item, moved);
    dropLanes(openRow + item, moved);
  }
}
