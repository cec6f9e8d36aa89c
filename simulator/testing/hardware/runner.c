/*
 * Runs single instructions on this processor: snapshot.ts describes the records that it reads and writes.
 * A signal handler does all the work. Returning from it loads a case's registers, and the next signal (a fault, or the
 * INT3 that fills the rest of the code page) brings them back.
 */
#define _GNU_SOURCE
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

#define CODE_PAGE 0x20000000
#define CODE_START (CODE_PAGE + 0x800)
#define DATA_PAGES 0x30000000
#define WINDOW_SIZE 1024
#define WINDOW (DATA_PAGES + 0x1000 - WINDOW_SIZE / 2)
#define LEGACY_STATE_SIZE 416
#define XSTATE_BV 512
#define YMM_HIGH 576
#define COMPONENT_SSE 2
#define COMPONENT_AVX 4
#define INT3 0xcc
#define ADDRESS_SIZE_PREFIX 0x67

struct record {
  uint64_t general[16], rip, rflags, trap, error_code, fault_address, bitness;
  uint8_t code[16];
  uint8_t fxsave[LEGACY_STATE_SIZE];
  uint8_t ymm_high[256];
  uint8_t memory[WINDOW_SIZE];
};

static const int general[16] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
                                REG_R8,  REG_R9,  REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15};

static struct record record;

static void report(const greg_t *registers, const uint8_t *state) {
  uint64_t in_use = *(const uint64_t *)(state + XSTATE_BV);
  for (int i = 0; i < 16; i++) record.general[i] = registers[general[i]];
  record.rip = registers[REG_RIP];
  record.rflags = registers[REG_EFL];
  record.trap = registers[REG_TRAPNO];
  record.error_code = registers[REG_ERR];
  record.fault_address = registers[REG_CR2];
  memcpy(record.fxsave, state, LEGACY_STATE_SIZE);
  memcpy(record.ymm_high, state + YMM_HIGH, 256);
  if (!(in_use & COMPONENT_AVX)) memset(record.ymm_high, 0, 256);
  memcpy(record.memory, (void *)WINDOW, WINDOW_SIZE);
  fwrite(&record, sizeof record, 1, stdout);
}

static void start(greg_t *registers, uint8_t *state) {
  for (int i = 0; i < 16; i++) registers[general[i]] = record.general[i];
  registers[REG_RIP] = CODE_START;
  registers[REG_EFL] = record.rflags;
  memcpy(state, record.fxsave, LEGACY_STATE_SIZE);
  memcpy(state + YMM_HIGH, record.ymm_high, 256);
  *(uint64_t *)(state + XSTATE_BV) |= 1 | COMPONENT_SSE | COMPONENT_AVX;
  memcpy((void *)WINDOW, record.memory, WINDOW_SIZE);
  /* `call rsp` pushes next to its target. */
  memset((void *)(CODE_START + 16), INT3, 112);
  memcpy((void *)CODE_START, record.code, 16);
  /* The simulator runs 32-bit code, whose first byte is spare. Not every kernel can, so here it runs as 64-bit code. */
  if (record.bitness == 32) *(uint8_t *)CODE_START = ADDRESS_SIZE_PREFIX;
}

static void on_signal(int number, siginfo_t *info, void *context) {
  /* The case may have left alignment checking on. */
  __asm__ volatile("sub $128, %%rsp; pushq $2; popfq; add $128, %%rsp" : : : "cc", "memory");
  mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
  if (number != SIGUSR1) report(machine->gregs, (uint8_t *)machine->fpregs);
  if (fread(&record, sizeof record, 1, stdin) != 1) exit(0);
  start(machine->gregs, (uint8_t *)machine->fpregs);
}

int main(void) {
  static char handler_stack[1 << 18];
  int anonymous = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
  if (mmap((void *)CODE_PAGE, 0x1000, PROT_READ | PROT_WRITE | PROT_EXEC, anonymous, -1, 0) == MAP_FAILED) return 1;
  if (mmap((void *)DATA_PAGES, 0x2000, PROT_READ | PROT_WRITE, anonymous, -1, 0) == MAP_FAILED) return 1;
  memset((void *)CODE_PAGE, INT3, 0x1000);
  sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack}, NULL);
  struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  int signals[] = {SIGUSR1, SIGTRAP, SIGSEGV, SIGBUS, SIGILL, SIGFPE};
  for (int i = 0; i < 6; i++) sigaction(signals[i], &action, NULL);
  raise(SIGUSR1);
  return 1;
}
