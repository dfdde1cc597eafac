/* Runs a launch on the calling thread. Each thread of a group runs alone as far as the next barrier, so a race shows up in one order. */
#include "ptx.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Where a thread stopped: at the instruction after a barrier, at its end, or at a fault, which is the negative of the driver's code. */
enum { ENDED = 0 };

typedef struct { const Launch *launch; char *shared; const Range *recent[2]; } Group;

static bool holds(const Range *range, uint64_t address, size_t bytes) {
  return address >= (uint64_t)range->start && address + bytes <= (uint64_t)range->start + range->bytes;
}

static char *locate(Group *group, Space space, uint64_t address, size_t bytes) {
  const Launch *launch = group->launch;
  if (space == SHARED) return address < launch->kernel->shared_bytes ? group->shared + address : NULL;
  if (space == PARAMETER) return address < launch->kernel->argument_bytes ? launch->arguments + address : NULL;
  /* A kernel has a buffer of reals and one of integers. */
  if (holds(group->recent[0], address, bytes) || holds(group->recent[1], address, bytes)) return (char *)address;
  for (const Range *range = launch->memory; range < launch->memory + launch->ranges; range++) {
    if (!holds(range, address, bytes)) continue;
    group->recent[1] = group->recent[0];
    group->recent[0] = range;
    return (char *)address;
  }
  return NULL;
}

static long resume(Group *group, Value *registers, long from) {
#define D registers[i->d]
#define A registers[i->a]
#define B registers[i->b]
#define C registers[i->c]
#define CASE(name, mnemonic, effect) case OP_##name: effect; break;
  const Instruction *code = group->launch->kernel->code;
  for (const Instruction *next = code + from;;) {
    const Instruction *i = next++;
    switch ((Opcode)i->opcode) {
      ARITHMETIC(CASE)
      case OP_LOAD:
      case OP_STORE: {
        uint64_t address = A.u64 + B.u64;
        char *place = locate(group, i->space, address, i->bytes);
        if (!place) return -ILLEGAL_ADDRESS;
        if (address & (i->bytes - 1)) return -MISALIGNED_ADDRESS;
        void *to = i->opcode == OP_LOAD ? (void *)&D : place, *source = i->opcode == OP_LOAD ? (void *)place : &D;
        if (i->bytes == 4) memcpy(to, source, 4);
        else memcpy(to, source, 8);
        break;
      }
      case OP_JUMP: next = code + i->d; break;
      case OP_JUMP_IF: if (A.u32) next = code + i->d; break;
      case OP_JUMP_UNLESS: if (!A.u32) next = code + i->d; break;
      case OP_JUMP_INDEXED:
        if (A.u32 >= i->b) return -LAUNCH_FAILED;
        next = code + i->d + A.u32;
        break;
      case OP_BARRIER: return next - code;
      case OP_RETURN: return ENDED;
    }
  }
}

static unsigned in_order(const Launch *launch, unsigned turn, unsigned count) { return launch->reversed ? count - 1 - turn : turn; }

static int run_group(Group *group, Value *files, size_t stride, unsigned x, unsigned y) {
  const Launch *launch = group->launch;
  const Kernel *kernel = launch->kernel;
  memset(group->shared, 0xff, kernel->shared_bytes);
  long from = 0;
  do {
    long meeting = 0;
    for (unsigned turn = 0; turn < launch->threads; turn++) {
      unsigned thread = in_order(launch, turn, launch->threads);
      Value *registers = files + thread * stride;
      if (from == 0) {
        memcpy(registers, kernel->constants, kernel->constant_end * sizeof *registers);
        registers[THREAD_X].u32 = thread;
        registers[THREADS_X].u32 = launch->threads;
        registers[GROUP_X].u32 = x;
        registers[GROUP_Y].u32 = y;
      }
      long stop = resume(group, registers, from);
      if (stop < 0) return -stop;
      if (turn > 0 && stop != meeting) return LAUNCH_FAILED;
      meeting = stop;
    }
    from = meeting;
  } while (from != ENDED);
  return SUCCESS;
}

int ptx_run(const Launch *launch) {
  static const Range nothing;
  const Kernel *kernel = launch->kernel;
  /* Without barriers, threads run to their ends, and so can use the same registers. */
  size_t stride = kernel->has_barriers ? kernel->registers : 0, bytes = (kernel->registers + stride * (launch->threads - 1)) * sizeof(Value);
  Value *files = memset(malloc(bytes), 0xff, bytes);
  Group group = {launch, malloc(kernel->shared_bytes + 1), {&nothing, &nothing}};
  int fault = SUCCESS;
  for (unsigned y = 0; y < launch->groups_y && !fault; y++)
    for (unsigned x = 0; x < launch->groups_x && !fault; x++)
      fault = run_group(&group, files, stride, in_order(launch, x, launch->groups_x), in_order(launch, y, launch->groups_y));
  free(group.shared);
  free(files);
  return fault;
}
