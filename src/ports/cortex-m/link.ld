/* The memory of the MPS2 AN385, for both images. The linker is given image_start, image_limit and
   ram_size for each. */

STACK_SIZE = 2176;

straps = 0x0000F000;
firmware_slot = 0x00010000;
flash_cells = 0x21000000;

uart0 = 0x40004000;
uart1 = 0x40005000;
uart2 = 0x40006000;
uart3 = 0x40007000;
watchdog = 0x40008000;
user_leds = 0x40028000;
cycle_counter = 0x40028018;
controller_leds = 0x4002F004;
systick = 0xE000E010;
interrupt_enable = 0xE000E100;
system_control = 0xE000ED00;
mpu = 0xE000ED90;

/* Clear of both images' variables, so that each can grow without the other's knowing. */
retained = 0x20000000 + ram_size - 256;

ENTRY(start)

/* RAM is in no segment, so the one segment is the whole image. */
PHDRS { image PT_LOAD; }

SECTIONS {
    .text image_start : {
        KEEP(*(.vectors))
        KEEP(*(.mark))
        *(.text .text.* .rodata .rodata.*)
    } :image

    .stack 0x20000000 (NOLOAD) : {
        stack_start = .;
        . += STACK_SIZE;
        stack_end = .;
    } :NONE

    /* machine_load clears this itself. */
    .program (NOLOAD) : { *(.bss.program) } :NONE

    .bss (NOLOAD) : {
        zeroed_start = .;
        *(.bss .bss.* COMMON)
        zeroed_end = .;
    } :NONE

    .data : { *(.data .data.*) } :NONE
    /DISCARD/ : { *(.ARM.exidx*) }
}

ASSERT(SIZEOF(.data) == 0, "variables must start as zero: start.c copies no initial values")
ASSERT(SIZEOF(.text) <= image_limit, "the code does not fit in its flash")
ASSERT(zeroed_end <= retained, "the variables do not fit in RAM")
