// The worker side of WasmThread. It is loaded as text, so it is one expression and imports nothing.
(() => {
  const PAGE_BYTES = 65536;
  /** Shorter ranges are quicker to copy in a loop. */
  const LONG_RANGE = 128;
  const PROGRESS_MILLISECONDS = 50;
  let exports;
  let words = new Int32Array();
  let sharedArrays = [];

  /** Growing the memory empties its views. */
  function memoryWords() {
    if (words.length === 0) words = new Int32Array(exports.memory.buffer);
    return words;
  }

  // The imports of assembly/shared/shared-arrays.ts.
  const imports = {
    copyRanges(array, ranges, end, out) {
      const from = sharedArrays[array];
      const to = memoryWords();
      for (let at = ranges >>> 2; at < end >>> 2; at += 3) {
        const last = to[at + 1];
        let index = to[at];
        let place = (out >>> 2) + to[at + 2];
        if (last - index >= LONG_RANGE) to.set(from.subarray(index, last), place);
        else while (index < last) to[place++] = from[index++];
      }
    },
    lookUp(array, first, end, stride) {
      const from = sharedArrays[array];
      const to = memoryWords();
      const last = end >>> 2;
      const step = stride >>> 2;
      let at = first >>> 2;
      // V8 spends many instructions on a turn, and the fewer there are, the more waits for memory overlap.
      for (; at + 3 * step < last; at += 4 * step) {
        const a = from[to[at]];
        const b = from[to[at + step]];
        const c = from[to[at + 2 * step]];
        const d = from[to[at + 3 * step]];
        to[at] = a;
        to[at + step] = b;
        to[at + 2 * step] = c;
        to[at + 3 * step] = d;
      }
      for (; at < last; at += step) to[at] = from[to[at]];
    },
  };

  /** It makes many calls, since optimised code takes over between them. */
  function repeat([name, ...parameters], reply) {
    for (let reported = Date.now(); ; ) {
      const progress = exports[name](...parameters);
      if (progress < 0 || progress >= 1) return progress;
      if (Date.now() - reported < PROGRESS_MILLISECONDS) continue;
      reported = Date.now();
      reply({ progress }, []);
    }
  }

  function serve(request, reply) {
    const { module, extension, sharedArray, bytes = 0, globals = {}, writes = [], calls = [] } = request;
    const { repeated, lastCalls = [], shares = [], reads = [] } = request;
    if (module) exports = new WebAssembly.Instance(module, { 'shared-arrays': imports }).exports;
    if (extension) new WebAssembly.Instance(new WebAssembly.Module(extension), { thread: exports });
    if (sharedArray) sharedArrays[sharedArray.id] = new Int32Array(sharedArray.data.buffer);
    const { memory } = exports;
    const missing = bytes - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    for (const name in globals) exports[name].value = globals[name];
    for (const [address, data] of writes) {
      new Uint8Array(memory.buffer, address, data.byteLength).set(data);
    }
    const call = ([name, ...parameters]) => exports[name](...parameters);
    const returned = [...calls.map(call), ...(repeated ? [repeat(repeated, reply)] : []), ...lastCalls.map(call)];
    for (const [address, shared] of shares) shared.set(new Uint8Array(memory.buffer, address, shared.length));
    const ranges = reads.map((range) => (range.length === 1 ? new Uint32Array(memory.buffer, range[0], 2) : range));
    const read = ranges.map(([address, length]) => memory.buffer.slice(address, address + length));
    return { returned, read, memoryBytes: memory.buffer.byteLength };
  }

  return (request, reply) => {
    if (request.isReleased) {
      [exports, words, sharedArrays] = [undefined, new Int32Array(), []];
      return;
    }
    try {
      const response = serve(request, reply);
      reply(response, response.read);
    } catch (error) {
      reply({ failure: String(error), outOfMemory: error instanceof RangeError }, []);
    }
  };
})();
