"""Patches for the JavaScript loader of the WebAssembly Lean.

They touch start-up, shut-down, symbol look-up and file access alone.
"""

import re

from efx.errors import EfxError

# While this byte of the runtime's memory is set, imports drop the compiler's helper declarations.
_SKIP_COMPILER_DATA = 1084012

_HELPERS = """
var efxSlots = new Map();
function efxMount() {
  for (var folder of JSON.parse(process.env.EFX_MOUNTS)) {
    FS.mkdirTree(folder);
    FS.mount(NODEFS, {root: folder}, folder);
  }
  FS.chdir(process.cwd());
}
// Lean never yields to Node, so a thread of its own ends it if efx is killed.
var efxThreads = require("worker_threads");
if (efxThreads.isMainThread) {
  var efxWatch = `setInterval(() => {
    try { process.kill(${process.ppid}, 0) } catch { process.kill(process.pid, "SIGKILL") }
  }, 500)`;
  new efxThreads.Worker(efxWatch, {eval: true}).unref();
}
// Without memory Lean can wait for ever on a thread that it could not start.
function efxOutOfMemory() {
  efxWrite(2, "out of memory: the WebAssembly Lean has 2 GB\\n");
  process.kill(process.pid, "SIGKILL");
}
// A full pipe makes a write fail or fall short, so wait for the reader and go on.
function efxWrite(descriptor, text) {
  for (var bytes = Buffer.from(text); bytes.length; ) {
    try {
      bytes = bytes.subarray(require("fs").writeSync(descriptor, bytes));
    } catch (error) {
      if (error.code != "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
// Binary search in the index that exports.py writes.
var efxIndex = require("fs").readFileSync(__dirname + "/symbols.txt");
function efxLookUp(name) {
  for (var low = 0, high = efxIndex.length; low < high; ) {
    var start = efxIndex.lastIndexOf(10, ((low + high) >> 1) - 1) + 1;
    var end = efxIndex.indexOf(10, start);
    var [found, address] = efxIndex.latin1Slice(start, end).split(" ");
    if (found == name) return Number(address);
    if (found < name) low = end + 1; else high = start;
  }
  return 0;
}
// Gives each exported function a table slot, the same one in every thread.
function efxLink(exports) {
  var names = Object.keys(exports), slot = wasmTable.grow(names.length);
  for (var name of names) {
    if (typeof exports[name] == "function") {
      wasmTable.set(slot, exports[name]);
      efxSlots.set(name, slot++);
    }
  }
  for (var name in GOT) if (efxSlots.has(name)) GOT[name].value = efxSlots.get(name);
}
"""

_PATCHES = {
    # Link in bulk: as shipped, each export is registered twice in every thread.
    'mergeLibSymbols(wasmExports,"main");': "",
    "updateGOT(origExports);": "efxLink(origExports);",
    'resolveGlobalSymbol("main").sym': "_main",
    "symbol=UTF8ToString(symbol);var result;var newSymIndex;": (
        "symbol=UTF8ToString(symbol);"
        "return efxSlots.get(symbol)??wasmExports[symbol]?.value??efxLookUp(symbol);"
        "var result;var newSymIndex;"
    ),
    # Finding a function's slot scans the whole table; a second slot does no harm.
    "updateTableMap(0,wasmTable.length)": "",
    "defaultPrint=(...args)=>fs.writeSync(": "defaultPrint=(...args)=>efxWrite(",
    "if(requestedSize>maxHeapSize){return false}": "if(requestedSize>maxHeapSize)efxOutOfMemory();",
    # Four workers start eagerly, and Lean needs one.
    "var pthreadPoolSize=4": "var pthreadPoolSize=0",
    # Node gives a worker 4 MB of stack, too little for the elaborator.
    'workerData:"em-pthread",': 'workerData:"em-pthread",resourceLimits:{stackSizeMb:256},',
    # Only two host folders are visible as shipped.
    'FS.mount(NODEFS,{root:"/home"},"/home");FS.mount(NODEFS,{root:"/tmp"},"/tmp");': "efxMount();",
    # Each thread gets a view of the files; see _FILE_CALL.
    "if(ENVIRONMENT_IS_PTHREAD)return startWorker();": (
        "if(ENVIRONMENT_IS_PTHREAD){FS.init();efxMount();return startWorker()}"
    ),
    # Restores upstream Lean's import behaviour once the runtime is initialised.
    'console.log("[DEBUG:G] Now calling lean_shell_main...")': (
        f"(growMemViews(),HEAPU8)[{_SKIP_COMPILER_DATA}]=0"
    ),
}

# As shipped a worker hands each file call to the main thread and waits a millisecond for it.
_FILE_CALL = re.compile(
    r"(function (?:___syscall_\w+|_fd_\w+|__m(?:un)?map_js)\([^)]*\)\{)"
    r"if\(ENVIRONMENT_IS_PTHREAD\)return proxyToMainThread\([^)]*\);"
)


def patch(loader: str) -> str:
    for old, new in _PATCHES.items():
        if loader.count(old) != 1:
            raise EfxError(f"lean.js is not the expected build: cannot find {old[:40]!r}")
        loader = loader.replace(old, new)
    loader = _FILE_CALL.sub(r"\1", loader).replace('console.log("[DEBUG:', 'void("[DEBUG:')
    # 86 MB of aliases that nothing reads.
    alias = r'_(l_|initialize_)\w+=Module\["\w+"\]=wasmExports\["\w+"\](?:\.value)?;'
    loader = re.sub(r"(?<=,)_(?:l_|initialize_)\w+,(?=_)", "", re.sub(alias, "", loader))
    return _HELPERS + loader
