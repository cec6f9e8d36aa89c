; The build runs this, so that the command's code cache holds what it takes to translate common instructions and hot loops.
section .bss
buffer: resb 4096

section .text
global _start
_start:
    mov ebx, 3000
.again:
    call integers
    call vectors
    dec ebx
    jnz .again
    xor edi, edi
    mov eax, 60
    syscall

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
    nop
.done:
    pop rbp
    ret

vectors:
    movdqu xmm0, [rdi]
    pxor xmm1, xmm1
    paddd xmm0, xmm1
    movaps [rdi], xmm0
    cvtsi2sd xmm1, ebx
    mulsd xmm1, xmm1
    addsd xmm1, xmm1
    ucomisd xmm1, xmm1
    ret
