/* Decodes PTX text, which ILGPU writes with one statement on each line. */
#define _GNU_SOURCE
#include "ptx.h"
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 16 };

/* A label with its instruction, a parameter or a shared array with its offset, or a family of registers with its first number. */
typedef struct { const char *name; uint32_t value; } Symbol;
typedef struct { char *words[MOST_WORDS]; size_t count; } Line;
typedef struct { Kernel *kernel; Symbol *symbols; size_t symbol_count; const char *unknown; } Parser;

static bool starts(const char *text, const char *with) { return strncmp(text, with, strlen(with)) == 0; }

static void define(Parser *parser, const char *name, size_t value) { parser->symbols[parser->symbol_count++] = (Symbol){name, value}; }

static uint32_t look_up(Parser *parser, const char *name, size_t length) {
  for (const Symbol *symbol = parser->symbols; symbol < parser->symbols + parser->symbol_count; symbol++)
    if (strncmp(symbol->name, name, length) == 0 && symbol->name[length] == 0) return symbol->value;
  parser->unknown = name;
  return 0;
}

static uint32_t constant(Parser *parser, uint64_t bits) {
  Kernel *kernel = parser->kernel;
  size_t at = FIRST_CONSTANT;
  while (at < kernel->constant_end && kernel->constants[at].u64 != bits) at++;
  if (at == FIRST_DECLARED) return parser->unknown = "a kernel with so many constants", 0;
  kernel->constants[at].u64 = bits;
  kernel->constant_end += at == kernel->constant_end;
  return at;
}

static uint32_t operand(Parser *parser, const char *word) {
  static const char *places[] = {[THREAD_X] = "%tid.x", [THREADS_X] = "%ntid.x", [GROUP_X] = "%ctaid.x", [GROUP_Y] = "%ctaid.y"};
  if (!word) return 0;
  for (int place = 0; place < FIRST_CONSTANT; place++)
    if (strcmp(word, places[place]) == 0) return place;
  if (word[0] == '%') {
    size_t letters = strcspn(word, "0123456789");
    return look_up(parser, word, letters) + atoi(word + letters);
  }
  if (starts(word, "0f") || starts(word, "0d")) return constant(parser, strtoull(word + 2, NULL, 16));
  return constant(parser, isdigit(word[0]) || word[0] == '-' ? (uint64_t)strtoll(word, NULL, 10) : look_up(parser, word, strlen(word)));
}

/* ".param .align 8 .b8 name[16]" or ".param .b32 name". Returns the offset after it. */
static size_t reserve(Parser *parser, const Line *line, size_t offset) {
  bool array = strcmp(line->words[1], ".align") == 0;
  size_t bytes = array ? atoi(line->words[5]) : atoi(line->words[1] + 2) / 8, alignment = array ? (size_t)atoi(line->words[2]) : bytes;
  offset = (offset + alignment - 1) / alignment * alignment;
  define(parser, line->words[array ? 4 : 2], offset);
  return offset + bytes;
}

/* Returns the instructions that the line becomes. A list of branch targets becomes a jump over one jump for each. */
static size_t declare(Parser *parser, const Line *line, size_t instruction) {
  Kernel *kernel = parser->kernel;
  char *first = line->words[0], *last = first + strlen(first) - 1;
  if (*last == ':') {
    *last = 0;
    define(parser, first, instruction);
  } else if (strcmp(first, ".param") == 0) {
    kernel->argument_bytes = reserve(parser, line, kernel->argument_bytes);
  } else if (strcmp(first, ".shared") == 0) {
    kernel->shared_bytes = reserve(parser, line, kernel->shared_bytes);
  } else if (strcmp(first, ".reg") == 0) {
    define(parser, line->words[2], kernel->registers);
    kernel->registers += atoi(line->words[3]);
  } else if (strcmp(first, ".visible") == 0) {
    snprintf(kernel->name, sizeof kernel->name, "%s", line->words[2]);
  } else if (strcmp(first, ".branchtargets") == 0) {
    return line->count;
  } else if (first[0] == '.') {
    if (strcmp(first, ".version") && strcmp(first, ".target") && strcmp(first, ".address_size") && strcmp(first, ".pragma"))
      parser->unknown = first;
  } else {
    return 1;
  }
  return 0;
}

static uint32_t label(Parser *parser, const char *word) { return look_up(parser, word, strlen(word)); }

/* "ld.global.f32 %f1, [%rd2+4]", or a store, which has the address first. */
static Instruction transfer(Parser *parser, char *const *words) {
  bool load = starts(words[0], "ld.");
  const char *space = words[0] + 3;
  char *address = words[load ? 2 : 1], *offset = strchr(address, '+');
  if (offset) *offset++ = 0;
  if (!starts(space, "global.") && !starts(space, "shared.") && !starts(space, "param.")) parser->unknown = words[0];
  return (Instruction){
    .opcode = load ? OP_LOAD : OP_STORE,
    .space = starts(space, "global") ? GLOBAL : starts(space, "shared") ? SHARED : PARAMETER,
    .bytes = atoi(strrchr(space, '.') + 2) / 8,
    .d = operand(parser, words[load ? 1 : 2]),
    .a = operand(parser, address),
    .b = operand(parser, offset ? offset : "0"),
  };
}

static Instruction decode(Parser *parser, char *const *words) {
#define MNEMONIC(name, mnemonic, effect) mnemonic,
  static const char *mnemonics[] = {ARITHMETIC(MNEMONIC)};
  const char *first = words[0];
  for (size_t op = 0; op < sizeof mnemonics / sizeof *mnemonics; op++)
    if (strcmp(first, mnemonics[op]) == 0)
      return (Instruction){op, .d = operand(parser, words[1]), operand(parser, words[2]), operand(parser, words[3]), operand(parser, words[4])};
  if (starts(first, "ld.") || starts(first, "st.")) return transfer(parser, words);
  if (starts(first, "bra")) return (Instruction){OP_JUMP, .d = label(parser, words[1])};
  if (first[0] == '@' && starts(words[1], "bra"))
    return (Instruction){first[1] == '!' ? OP_JUMP_UNLESS : OP_JUMP_IF, .d = label(parser, words[2]), operand(parser, strchr(first, '%'))};
  if (strcmp(first, "brx.idx") == 0) {
    uint32_t list = label(parser, words[2]);
    return (Instruction){OP_JUMP_INDEXED, .d = list + 1, operand(parser, words[1]), parser->kernel->code[list].d - list - 1};
  }
  if (strcmp(first, "bar.sync") == 0) return parser->kernel->has_barriers = true, (Instruction){.opcode = OP_BARRIER};
  if (strcmp(first, "ret") != 0) parser->unknown = first;
  return (Instruction){.opcode = OP_RETURN};
}

Kernel *ptx_parse(const char *text, char *log, size_t log_bytes) {
  size_t most = 1, lines = 0, length = 0;
  for (const char *c = text; *c; c++) most += *c == '\n';
  char *copy = strdup(text), *rest = copy;
  Kernel *kernel = calloc(1, sizeof *kernel);
  Line *statements = calloc(most, sizeof *statements);
  Parser parser = {kernel, calloc(most, sizeof(Symbol)), 0, NULL};
  kernel->constant_end = FIRST_CONSTANT;
  kernel->registers = FIRST_DECLARED;

  /* A jump may go forwards, so all names are declared before any instruction is decoded. */
  for (char *source; (source = strsep(&rest, "\n"));) {
    Line line = {0};
    for (char *word; line.count < MOST_WORDS - 1 && (word = strsep(&source, " \t\r,;()[]<>{}")) && !starts(word, "//");)
      if (*word) line.words[line.count++] = word;
    size_t instructions = line.count ? declare(&parser, &line, length) : 0;
    if (instructions) statements[lines++] = line;
    length += instructions;
  }
  kernel->code = calloc(length + 1, sizeof *kernel->code);
  size_t at = 0;
  for (const Line *line = statements; line < statements + lines; line++) {
    if (line->words[0][0] != '.') {
      kernel->code[at++] = decode(&parser, line->words);
      continue;
    }
    for (size_t after = at + line->count, word = 0; word < line->count; word++)
      kernel->code[at++] = (Instruction){OP_JUMP, .d = word ? label(&parser, line->words[word]) : after};
  }
  kernel->code[at].opcode = OP_RETURN;
  if (parser.unknown) {
    snprintf(log, log_bytes, "the stand-in does not know '%s'", parser.unknown);
    free(kernel->code);
    free(kernel);
    kernel = NULL;
  }
  free(parser.symbols);
  free(statements);
  free(copy);
  return kernel;
}
