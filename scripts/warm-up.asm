; The build runs this, so that the command's code cache holds what it takes to expand macros, and to translate
; common instructions and hot loops.
%define ROUNDS 3000

%macro system_call 1-2 0
%if %1 > 0
    mov eax, %1
    mov edi, %2
%else
%%never: jmp %%never
%endif
    syscall
%endmacro

section .data
%assign i 0
%rep 2
    dd i * 3
%assign i i + 1
%endrep
align 16

section .bss
buffer: resb 4096

section .text
global _start
_start:
    system_call 12
    cpuid
    mov ebx, ROUNDS
.again:
    call integers
    call vectors
    dec ebx
    jnz .again
    system_call 60

integers:
    push rbp
    mov rbp, rsp
    lea rdi, [buffer]
    movzx eax, byte [rdi + rbx]
    movsxd rdx, ebx
    add rax, rdx
    sub eax, 3
    and eax, 0xfff
    or eax, 1
    shl rax, 3
    shr rdx, 1
    sar edx, cl
    imul rax, rdx
    mul rbx
    xor edx, edx
    div ebx
    neg rax
    test al, 1
    setne cl
    cmp eax, edx
    cmovl eax, edx
    ja .done
    mov [rdi], rax
    sbb eax, eax
    bt eax, 3
    tzcnt eax, eax
    xchg [rdi], eax
    mov ecx, 32
    rep stosb
    nop
.done:
    pop rbp
    ret

vectors:
    movdqu xmm0, [rdi]
    pxor xmm1, xmm1
    pcmpeqb xmm1, xmm0
    pmovmskb eax, xmm1
    paddd xmm0, xmm1
    movaps [rdi], xmm0
    cvtsi2sd xmm1, ebx
    mulsd xmm1, xmm1
    addsd xmm1, xmm1
    divsd xmm1, xmm1
    ucomisd xmm1, xmm1
    vfmadd231ps ymm2, ymm3, ymm3
    fld1
    fadd st0, st0
    fmul st0, st0
    fstp qword [rdi]
    ret
