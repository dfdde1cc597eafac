/* The entry points of the CUDA driver that ILGPU calls, with the rules that NVIDIA's documentation gives for them. */
#include "ptx.h"
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RANGES = 1024, MOST_SHARED_BYTES = 48 << 10, MOST_THREADS = 1024, MOST_GRID_ROWS = 65535 };

/* After a fault in a kernel, every call in that context returns it. */
typedef struct { int device; atomic_int fault; Range memory[MOST_RANGES]; } Context;
typedef struct { Context *context; Kernel *kernel; } Module;

/* A launch, or else a copy. It owns `buffer`. */
typedef struct Work { struct Work *next; Launch launch; void *to, *from, *buffer; size_t bytes; } Work;
typedef struct { Context *context; Work *first, *last; } Stream;

static _Thread_local Context *current;
static pthread_mutex_t ranges_lock = PTHREAD_MUTEX_INITIALIZER;
static Range page_locked[MOST_RANGES];
static bool initialised;

static int setting(const char *name, int otherwise) { return getenv(name) ? atoi(getenv(name)) : otherwise; }

static void record(const char *event, size_t size) {
  FILE *log = getenv("STAND_IN_LOG") ? fopen(getenv("STAND_IN_LOG"), "a") : NULL;
  if (!log) return;
  fprintf(log, "%s %d %zu\n", event, current->device, size);
  fclose(log);
}

static int planned_failure(const char *entry, int call) {
  char name[64];
  int code, first;
  const char *plan = getenv("STAND_IN_FAIL");
  if (!plan || sscanf(plan, "%63[^:]:%d:%d", name, &code, &first) != 3 || strcmp(name, entry) != 0 || call < first) return SUCCESS;
  if (current && code >= ILLEGAL_ADDRESS) current->fault = code;
  return code;
}

#define REQUIRE(condition, code) do { if (!(condition)) return code; } while (0)
#define MAY_FAIL static atomic_int calls; int failure = planned_failure(__func__, ++calls); REQUIRE(!failure, failure)
#define NEEDS_INIT MAY_FAIL; REQUIRE(initialised, NOT_INITIALIZED)
#define NEEDS_CONTEXT NEEDS_INIT; REQUIRE(current, INVALID_CONTEXT); REQUIRE(!current->fault, current->fault)
#define NEEDS_OWN(object) REQUIRE(object && object->context == current, INVALID_HANDLE)

static bool contains(const Range *ranges, const char *start, size_t bytes) {
  bool found = false;
  pthread_mutex_lock(&ranges_lock);
  for (const Range *range = ranges; range < ranges + MOST_RANGES && !found; range++)
    found = range->start && start >= range->start && start + bytes <= range->start + range->bytes;
  pthread_mutex_unlock(&ranges_lock);
  return found;
}

/* Replaces the range that has this start, which is NULL for a free place. */
static bool replace(Range *ranges, const void *start, Range with) {
  pthread_mutex_lock(&ranges_lock);
  size_t at = 0;
  while (at < MOST_RANGES && ranges[at].start != start) at++;
  if (at < MOST_RANGES) ranges[at] = with;
  pthread_mutex_unlock(&ranges_lock);
  return at < MOST_RANGES;
}

static void enqueue(Stream *stream, Work work) {
  Work *copy = memcpy(malloc(sizeof work), &work, sizeof work);
  *(stream->first ? &stream->last->next : &stream->first) = copy;
  stream->last = copy;
}

static int drain(Stream *stream) {
  Range memory[MOST_RANGES];
  pthread_mutex_lock(&ranges_lock);
  memcpy(memory, current->memory, sizeof memory);
  pthread_mutex_unlock(&ranges_lock);
  for (Work *work; (work = stream->first); free(work->buffer), free(work)) {
    stream->first = work->next;
    work->launch.memory = memory;
    work->launch.ranges = MOST_RANGES;
    int fault = current->fault ? current->fault : work->launch.kernel ? ptx_run(&work->launch) : (memcpy(work->to, work->from, work->bytes), 0);
    if (fault) current->fault = fault;
  }
  return current->fault;
}

int cuInit(unsigned flags) { MAY_FAIL; REQUIRE(flags == 0, INVALID_VALUE); initialised = true; return SUCCESS; }

int cuGetErrorString(int code, const char **text) {
  static _Thread_local char buffer[64];
  snprintf(buffer, sizeof buffer, "stand-in error %d", code);
  *text = buffer;
  return SUCCESS;
}

int cuDriverGetVersion(int *version) { MAY_FAIL; *version = setting("STAND_IN_DRIVER", 13000); return SUCCESS; }
int cuDeviceGetCount(int *count) { NEEDS_INIT; *count = setting("STAND_IN_DEVICES", 1); return SUCCESS; }
int cuDeviceGet(int *device, int ordinal) { NEEDS_INIT; *device = ordinal; return SUCCESS; }
int cuDeviceGetName(char *name, int bytes, int device) { NEEDS_INIT; snprintf(name, bytes, "Stand-in %d", device); return SUCCESS; }

int cuDeviceTotalMem_v2(size_t *bytes, int device) {
  NEEDS_INIT;
  (void)device;
  *bytes = (size_t)setting("STAND_IN_MEGABYTES", 8192) << 20;
  return SUCCESS;
}

/* The numbers are those of CUdevice_attribute. It poses as a card of compute capability 8.9. */
int cuDeviceGetAttribute(int *value, int attribute, int device) {
  NEEDS_INIT;
  switch (attribute) {
    case 1: case 2: case 3: *value = MOST_THREADS; break; /* in a group, and along its x and y */
    case 4: *value = 64; break;                           /* along its z */
    case 5: *value = INT32_MAX; break;                    /* groups along x */
    case 6: case 7: *value = MOST_GRID_ROWS; break;
    case 8: *value = MOST_SHARED_BYTES; break;
    case 10: *value = 32; break;                          /* threads in a warp */
    case 16: *value = 24; break;                          /* multiprocessors */
    case 18: *value = setting("STAND_IN_INTEGRATED", 0); break;
    case 19: case 91: *value = 1; break;                  /* can map host memory, and use its pointers */
    case 33: *value = device + 1; break;                  /* the PCI bus, by which ILGPU tells devices apart */
    case 39: *value = 1536; break;                        /* threads in a multiprocessor */
    case 75: *value = 8; break;
    case 76: *value = 9; break;
    default: *value = 0;
  }
  return SUCCESS;
}

int cuCtxCreate_v2(Context **context, unsigned flags, int device) {
  NEEDS_INIT;
  (void)flags;
  current = *context = calloc(1, sizeof **context);
  current->device = device;
  record("context", 0);
  return SUCCESS;
}

/* Its memory is kept, so that a later use can be refused. */
int cuCtxDestroy_v2(Context *context) { NEEDS_INIT; REQUIRE(context, INVALID_VALUE); context->fault = INVALID_CONTEXT; return SUCCESS; }
int cuCtxSetCurrent(Context *context) { NEEDS_INIT; current = context; return SUCCESS; }
int cuCtxGetCacheConfig(int *config) { NEEDS_CONTEXT; *config = 0; return SUCCESS; }
int cuCtxGetSharedMemConfig(int *config) { NEEDS_CONTEXT; *config = 0; return SUCCESS; }

int cuStreamCreate(Stream **stream, unsigned flags) {
  NEEDS_CONTEXT;
  (void)flags;
  (*stream = calloc(1, sizeof **stream))->context = current;
  return SUCCESS;
}

int cuStreamSynchronize(Stream *stream) { NEEDS_CONTEXT; NEEDS_OWN(stream); return drain(stream); }
int cuStreamDestroy_v2(Stream *stream) { NEEDS_CONTEXT; NEEDS_OWN(stream); drain(stream); free(stream); return SUCCESS; }

int cuMemAlloc_v2(char **start, size_t bytes) {
  NEEDS_CONTEXT;
  REQUIRE(bytes > 0, INVALID_VALUE);
  *start = memset(malloc(bytes), 0xff, bytes);
  record("allocate", bytes);
  return replace(current->memory, NULL, (Range){*start, bytes}) ? SUCCESS : INVALID_VALUE;
}

int cuMemFree_v2(char *start) { NEEDS_CONTEXT; REQUIRE(replace(current->memory, start, (Range){0}), INVALID_VALUE); free(start); return SUCCESS; }

int cuMemHostRegister_v2(char *start, size_t bytes, unsigned flags) {
  NEEDS_CONTEXT;
  (void)flags;
  REQUIRE(!contains(page_locked, start, 1), ALREADY_REGISTERED);
  return replace(page_locked, NULL, (Range){start, bytes}) ? SUCCESS : INVALID_VALUE;
}

int cuMemHostUnregister(char *start) { NEEDS_CONTEXT; return replace(page_locked, start, (Range){0}) ? SUCCESS : NOT_REGISTERED; }

/* Only a copy with page-locked memory is truly asynchronous. Any other reads its source at once, or waits to write its destination. */
int cuMemcpyAsync(char *to, char *from, size_t bytes, Stream *stream) {
  NEEDS_CONTEXT;
  NEEDS_OWN(stream);
  bool up = contains(current->memory, to, bytes), locked = contains(page_locked, up ? from : to, bytes);
  REQUIRE(up || contains(current->memory, from, bytes), INVALID_VALUE);
  record(locked ? (up ? "up" : "down") : "pageable", bytes);
  char *staged = up && !locked ? memcpy(malloc(bytes), from, bytes) : NULL;
  enqueue(stream, (Work){.to = to, .from = staged ? staged : from, .buffer = staged, .bytes = bytes});
  return up || locked ? SUCCESS : drain(stream);
}

int cuModuleLoadDataEx(Module **module, const char *ptx, unsigned count, const int *options, void **values) {
  enum { LOG_BUFFER = 5, LOG_BYTES };
  char *log = NULL;
  size_t log_bytes = 0;
  for (unsigned i = 0; i < count; i++) {
    if (options[i] == LOG_BUFFER) log = values[i];
    if (options[i] == LOG_BYTES) log_bytes = (size_t)values[i];
  }
  snprintf(log, log_bytes, "the stand-in was told to refuse this module");
  NEEDS_CONTEXT;
  Kernel *kernel = ptx_parse(ptx, log, log_bytes);
  REQUIRE(kernel, INVALID_PTX);
  *(*module = malloc(sizeof **module)) = (Module){current, kernel};
  return SUCCESS;
}

/* A module has one kernel, so it is its own function. */
int cuModuleGetFunction(Module **function, Module *module, const char *name) {
  NEEDS_CONTEXT;
  NEEDS_OWN(module);
  *function = module;
  return strcmp(name, module->kernel->name) == 0 ? SUCCESS : NOT_FOUND;
}

int cuModuleUnload(Module *module) { NEEDS_CONTEXT; NEEDS_OWN(module); module->context = NULL; return SUCCESS; }

/* ILGPU packs the arguments into one buffer. `extra` has its address and the address of its size, each after a tag. */
int cuLaunchKernel(Module *function, unsigned groups_x, unsigned groups_y, unsigned groups_z, unsigned threads_x, unsigned threads_y,
                   unsigned threads_z, unsigned shared_bytes, Stream *stream, void **parameters, void **extra) {
  NEEDS_CONTEXT;
  NEEDS_OWN(function);
  NEEDS_OWN(stream);
  const Kernel *kernel = function->kernel;
  REQUIRE(groups_x > 0 && groups_y > 0 && groups_y <= MOST_GRID_ROWS && groups_z == 1, INVALID_VALUE);
  REQUIRE(threads_x > 0 && threads_x <= MOST_THREADS && threads_y == 1 && threads_z == 1, INVALID_VALUE);
  REQUIRE(shared_bytes + kernel->shared_bytes <= MOST_SHARED_BYTES, INVALID_VALUE);
  REQUIRE(!parameters && *(size_t *)extra[3] == kernel->argument_bytes, INVALID_VALUE);
  char *arguments = memcpy(malloc(kernel->argument_bytes), extra[1], kernel->argument_bytes);
  record(kernel->name, (size_t)groups_x * groups_y);
  Launch launch = {kernel, arguments, groups_x, groups_y, threads_x, .reversed = setting("STAND_IN_REVERSED", 0)};
  enqueue(stream, (Work){.launch = launch, .buffer = arguments});
  return SUCCESS;
}
