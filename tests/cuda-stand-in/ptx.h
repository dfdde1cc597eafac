/* The part of PTX that ILGPU emits for our kernels, decoded for an interpreter. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The driver's own codes. */
enum { SUCCESS, INVALID_VALUE, NOT_INITIALIZED = 3, INVALID_CONTEXT = 201, INVALID_PTX = 218, INVALID_HANDLE = 400, NOT_FOUND = 500,
       ILLEGAL_ADDRESS = 700, ALREADY_REGISTERED = 712, NOT_REGISTERED, MISALIGNED_ADDRESS = 716, LAUNCH_FAILED = 719 };

/* A register. Signed arithmetic wraps, so it is done on the unsigned members. A predicate is a u32. */
typedef union { uint32_t u32; int32_t s32; uint64_t u64; float f32; double f64; } Value;

/* Each instruction that only computes: its name here, its mnemonic, and its effect on the destination D from the sources A, B and C. */
#define COMPARE(X, name, t, sign) X(name##_##t, "setp." #name "." #t, D.u32 = A.t sign B.t)
#define UNORDERED(X, name, t, opposite) X(name##_##t, "setp." #name "." #t, D.u32 = !(A.t opposite B.t))
#define ORDER(X, t) COMPARE(X, eq, t, ==) COMPARE(X, lt, t, <) COMPARE(X, le, t, <=) COMPARE(X, gt, t, >) COMPARE(X, ge, t, >=)
#define REAL(X, t, absolute) \
  X(add_##t, "add." #t, D.t = A.t + B.t) X(sub_##t, "sub." #t, D.t = A.t - B.t) X(mul_##t, "mul." #t, D.t = A.t * B.t) \
  X(neg_##t, "neg." #t, D.t = -A.t) X(abs_##t, "abs." #t, D.t = absolute(A.t)) X(mov_##t, "mov." #t, D.t = A.t) ORDER(X, t) \
  UNORDERED(X, neu, t, ==) UNORDERED(X, ltu, t, >=) UNORDERED(X, leu, t, >) UNORDERED(X, gtu, t, <=) UNORDERED(X, geu, t, <)
/* The approximate instructions take a way round, so that they are as wrong in their last places as a GPU's are. */
#define ROUNDED(X) \
  X(div_f32, "div.approx.ftz.f32", D.f32 = A.f32 * (1 / B.f32)) X(rcp_f32, "rcp.approx.ftz.f32", D.f32 = 1 / A.f32) \
  X(sqrt_f32, "sqrt.approx.ftz.f32", D.f32 = 1 / (1 / sqrtf(A.f32))) \
  X(div_f64, "div.rn.f64", D.f64 = A.f64 / B.f64) X(rcp_f64, "rcp.rn.f64", D.f64 = 1 / A.f64) X(sqrt_f64, "sqrt.rn.f64", D.f64 = sqrt(A.f64))
#define CONVERSIONS(X) \
  X(widen, "cvt.f64.f32", D.f64 = A.f32) X(narrow, "cvt.rn.f32.f64", D.f32 = A.f64) X(floor_f64, "cvt.rmi.f64.f64", D.f64 = floor(A.f64)) \
  X(ceiling, "cvt.rpi.f64.f64", D.f64 = ceil(A.f64)) X(to_real, "cvt.rn.f64.s32", D.f64 = A.s32) \
  X(to_integer, "cvt.rzi.s32.f64", D.s32 = isnan(A.f64) ? 0 : (int32_t)fmax(INT32_MIN, fmin(A.f64, INT32_MAX)))
#define ARITHMETIC(X) \
  REAL(X, f32, fabsf) REAL(X, f64, fabs) ROUNDED(X) CONVERSIONS(X) \
  X(is_nan, "testp.notanumber.f64", D.u32 = isnan(A.f64) != 0) \
  X(min_f64, "min.f64", D.f64 = fmin(A.f64, B.f64)) X(max_f64, "max.f64", D.f64 = fmax(A.f64, B.f64)) X(abs_s32, "abs.s32", D.s32 = abs(A.s32)) \
  ORDER(X, s32) COMPARE(X, ne, s32, !=) COMPARE(X, eq, u32, ==) COMPARE(X, ne, u32, !=) COMPARE(X, hi, u32, >) COMPARE(X, ls, u32, <=) \
  X(ge_or, "setp.ge.or.s32", D.u32 = A.s32 >= B.s32 || C.u32) X(or_pred, "or.pred", D.u32 = A.u32 | B.u32) \
  X(and_pred, "and.pred", D.u32 = A.u32 & B.u32) X(xor_pred, "xor.pred", D.u32 = A.u32 ^ B.u32) X(not_pred, "not.pred", D.u32 = !A.u32) \
  X(mov_pred, "mov.pred", D.u32 = A.u32) \
  X(add_s32, "add.s32", D.u32 = A.u32 + B.u32) X(sub_s32, "sub.s32", D.u32 = A.u32 - B.u32) X(neg_s32, "neg.s32", D.u32 = -A.u32) \
  X(mul_s32, "mul.lo.s32", D.u32 = A.u32 * B.u32) X(div_s32, "div.s32", D.s32 = A.s32 / B.s32) X(rem_s32, "rem.s32", D.s32 = A.s32 % B.s32) \
  X(min_s32, "min.s32", D.s32 = A.s32 < B.s32 ? A.s32 : B.s32) X(max_s32, "max.s32", D.s32 = A.s32 > B.s32 ? A.s32 : B.s32) \
  X(and_b32, "and.b32", D.u32 = A.u32 & B.u32) X(not_b32, "not.b32", D.u32 = ~A.u32) \
  X(shl_b32, "shl.b32", D.u32 = B.u32 < 32 ? A.u32 << B.u32 : 0) X(shr_s32, "shr.s32", D.s32 = A.s32 >> (B.u32 < 31 ? B.u32 : 31)) \
  X(add_u64, "add.u64", D.u64 = A.u64 + B.u64) X(mul_wide, "mul.wide.u32", D.u64 = (uint64_t)A.u32 * B.u32) \
  X(mov_b32, "mov.b32", D.u32 = A.u32) X(mov_b64, "mov.b64", D.u64 = A.u64) X(to_global, "cvta.to.global.u64", D.u64 = A.u64) \
  X(select_b32, "selp.b32", D.u32 = C.u32 ? A.u32 : B.u32) X(select_b64, "selp.b64", D.u64 = C.u32 ? A.u64 : B.u64)

#define OPCODE(name, mnemonic, effect) OP_##name,
typedef enum { ARITHMETIC(OPCODE) OP_LOAD, OP_STORE, OP_JUMP, OP_JUMP_IF, OP_JUMP_UNLESS, OP_JUMP_INDEXED, OP_BARRIER, OP_RETURN } Opcode;
typedef enum { GLOBAL, SHARED, PARAMETER } Space;

/*
 * Operands are numbers of registers. A load or a store moves `bytes` between d and the address a + b, and a jump goes to the
 * instruction d, on the predicate a. An indexed jump goes to one of the b jumps from d on.
 */
typedef struct { uint8_t opcode, space, bytes; uint32_t d, a, b, c; } Instruction;

/* The first registers of a thread say where it is. The constants follow them, and then those that the kernel declares. */
enum { THREAD_X, THREADS_X, GROUP_X, GROUP_Y, FIRST_CONSTANT, FIRST_DECLARED = 256 };

typedef struct {
  char name[128];
  Instruction *code;
  Value constants[FIRST_DECLARED];
  size_t constant_end, registers, argument_bytes, shared_bytes;
  bool has_barriers;
} Kernel;

typedef struct { char *start; size_t bytes; } Range;

typedef struct {
  const Kernel *kernel;
  char *arguments;
  unsigned groups_x, groups_y, threads;
  bool reversed;
  /* The allocations that the kernel may touch. */
  const Range *memory;
  size_t ranges;
} Launch;

/* Returns NULL, with the reason in the log, for anything that it does not know. */
Kernel *ptx_parse(const char *text, char *log, size_t log_bytes);

/* Returns one of the driver's codes. */
int ptx_run(const Launch *launch);
