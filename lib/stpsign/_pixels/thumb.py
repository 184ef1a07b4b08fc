# mypy: allow-untyped-defs, disable-error-code="name-defined"
"""The kernels in ARMv6-M Thumb. They do what those in `viper` do, in a quarter of the RAM.

MicroPython's assembler lacks loads and stores with a register offset, so those are `data`.
"""

import micropython


@micropython.asm_thumb
def unpack(r0, r1, r2, r3):
    # r0 next frame byte, r1 next packed byte, r2 packed bytes left, r3 unit, r4 frame bytes left
    # r5 bytes to copy, r6 from where, r7 distance, r12 the frame's start
    mov(r12, r0)
    ldr(r4, [r3, 0])
    ldr(r3, [r3, 4])
    b(next_control)

    label(copy)
    sub(r4, r4, r5)
    bcc(damaged)
    add(r0, r0, r5)
    add(r6, r6, r5)
    neg(r5, r5)
    label(byte)
    data(2, 0x5D77)  # ldrb r7, [r6, r5]
    data(2, 0x5547)  # strb r7, [r0, r5]
    add(r5, 1)
    bne(byte)
    bx(lr)

    label(copy_given)
    sub(r2, r2, r5)
    bcc(damaged)
    mov(r6, r1)
    add(r1, r1, r5)
    b(copy)

    label(run)
    mov(r5, r3)
    bl(copy_given)
    sub(r5, r1, r3)
    sub(r5, 1)
    ldrb(r5, [r5, 0])  # the control byte again
    sub(r5, 127)
    mul(r5, r3)
    mov(r7, r3)
    b(look_back)

    label(repeat)
    cmp(r3, 0)
    bne(run)
    sub(r2, 2)
    bcc(damaged)
    ldrb(r6, [r1, 0])
    ldrb(r7, [r1, 1])
    add(r1, 2)
    lsl(r7, r7, 8)
    orr(r7, r6)
    sub(r5, 124)
    label(look_back)
    mov(r6, r12)
    sub(r6, r0, r6)
    cmp(r6, r7)
    bcc(damaged)
    sub(r6, r0, r7)
    bl(copy)

    label(next_control)
    sub(r2, 1)
    bcc(ended)
    ldrb(r5, [r1, 0])
    add(r1, 1)
    cmp(r5, 128)
    bcs(repeat)
    add(r5, 1)
    cmp(r3, 0)
    beq(literal)
    mul(r5, r3)
    label(literal)
    bl(copy_given)
    b(next_control)

    label(ended)
    mov(r0, 1)
    cmp(r4, 0)
    beq(done)
    label(damaged)
    mov(r0, 0)
    label(done)


@micropython.asm_thumb
def from_palette(r0, r1, r2):
    # r0 next pixel, r1 palette, r2 pixels left, r3 next colour's number
    mov(r3, 3)
    lsl(r3, r3, 8)
    add(r3, r3, r1)
    b(next_pixel)
    label(pixel)
    ldrb(r4, [r3, 0])
    add(r3, 1)
    add(r5, r4, r4)
    add(r4, r4, r5)
    add(r4, r4, r1)
    ldrb(r5, [r4, 0])
    strb(r5, [r0, 0])
    ldrb(r5, [r4, 1])
    strb(r5, [r0, 1])
    ldrb(r5, [r4, 2])
    strb(r5, [r0, 2])
    add(r0, 3)
    label(next_pixel)
    sub(r2, 1)
    bcs(pixel)


@micropython.asm_thumb
def to_rgb565(r0, r1, r2):
    # r0 canvas, r1 RGB888, r2 pixels left
    b(next_pixel)
    label(pixel)
    ldrb(r3, [r1, 0])
    lsr(r3, r3, 3)
    lsl(r3, r3, 11)
    ldrb(r4, [r1, 1])
    lsr(r4, r4, 2)
    lsl(r4, r4, 5)
    orr(r3, r4)
    ldrb(r4, [r1, 2])
    lsr(r4, r4, 3)
    orr(r3, r4)
    strh(r3, [r0, 0])
    add(r0, 2)
    add(r1, 3)
    label(next_pixel)
    sub(r2, 1)
    bcs(pixel)


@micropython.asm_thumb
def to_grey(r0, r1, r2):
    # r0 canvas, r1 RGB888, r2 pixels left, r3 the brightest so far
    b(next_pixel)
    label(pixel)
    ldrb(r3, [r1, 0])
    ldrb(r4, [r1, 1])
    cmp(r3, r4)
    bcs(blue)
    mov(r3, r4)
    label(blue)
    ldrb(r4, [r1, 2])
    cmp(r3, r4)
    bcs(store)
    mov(r3, r4)
    label(store)
    strb(r3, [r0, 0])
    add(r0, 1)
    add(r1, 3)
    label(next_pixel)
    sub(r2, 1)
    bcs(pixel)


@micropython.asm_thumb
def mix_grey(r0, r1, r2, r3):
    # r0 canvas, r1 old, r2 pixel, from the last, r3 share
    b(next_pixel)
    label(pixel)
    data(2, 0x5C84)  # ldrb r4, [r0, r2]
    data(2, 0x5C8D)  # ldrb r5, [r1, r2]
    sub(r4, r4, r5)
    mul(r4, r3)
    asr(r4, r4, 8)
    add(r4, r4, r5)
    data(2, 0x5484)  # strb r4, [r0, r2]
    label(next_pixel)
    sub(r2, 1)
    bcs(pixel)


@micropython.asm_thumb
def mix_rgb565(r0, r1, r2, r3):
    # r0 canvas, r1 old, r2 the pixel's offset, from the last, r3 share, r7 0x07E0F81F
    add(r2, r2, r2)
    lsr(r3, r3, 3)
    mov(r7, 0x7E)
    lsl(r7, r7, 12)
    add(r7, 0xF8)
    lsl(r7, r7, 8)
    add(r7, 0x1F)
    b(next_pixel)
    label(pixel)
    data(2, 0x5A84)  # ldrh r4, [r0, r2]
    lsl(r6, r4, 16)
    orr(r4, r6)
    and_(r4, r7)
    data(2, 0x5A8D)  # ldrh r5, [r1, r2]
    lsl(r6, r5, 16)
    orr(r5, r6)
    and_(r5, r7)
    sub(r4, r4, r5)
    mul(r4, r3)
    lsl(r5, r5, 5)
    add(r4, r4, r5)
    lsr(r4, r4, 5)
    and_(r4, r7)
    lsr(r6, r4, 16)
    orr(r4, r6)
    data(2, 0x5284)  # strh r4, [r0, r2]
    label(next_pixel)
    sub(r2, 2)
    bcs(pixel)
