// What the passes between the two formats of bytecode share.
//
// Both formats hold the same instructions in the same order, so a program takes the same simulated
// time in each, and expanding a compact program gives back the very bytes that it was made from.
#ifndef DSC_CODEGEN_RECODE_H
#define DSC_CODEGEN_RECODE_H

#include "dsc/codegen/codegen.h"
#include "dsc/phrases.h"

enum { LONGEST_PHRASE = 10 };

typedef enum {
    ITEM_STARTS_RUN = 1, // No phrase may reach it from the item before.
    ITEM_STAYS = 2,      // It may be in no phrase.
    ITEM_JUMPS = 4,
    ITEM_IS_TAIL = 8, // A JUMP16 forwards, which a phrase may own.
} ItemFlag;

// An instruction of format 1.
typedef struct {
    uint64_t operands; // Its bytes after the opcode, or for a jump, the position of its target.
    uint32_t position;
    uint8_t op, size; // The size is that of the operands, without a switch's table.
    uint8_t flags;
    uint8_t phrase; // The phrase whose use starts here, plus one.
} Item;

typedef struct {
    uint64_t operands; // If it owns them.
    uint8_t op, size;
    uint8_t offset; // Among the given operands.
    bool is_given;
    uint8_t source; // The first step that takes the same given operands.
} PhraseStep;

typedef struct {
    PhraseStep steps[LONGEST_PHRASE];
    uint32_t length;
    uint32_t plain_size, given_size, record_size;
    uint32_t uses;
    bool is_short;
    uint8_t number;
} Phrase;

typedef VECTOR(Phrase) Phrases;

typedef struct {
    Arena *arena;
    const Program *program;
    Item *items; // An extra one at the end starts a run, and has the size of the code.
    uint32_t count;
    uint32_t *item_at; // By position.
    Phrases phrases;
} Compaction;

static inline uint32_t use_size(const Phrase *phrase) {
    return (phrase->is_short ? 1 : 2) + phrase->given_size;
}

// heat.c: marks the items that may run many times in a row as staying.
void keep_hot_items(const Compaction *compaction);
// phrase_search.c: finds the phrases that look worth having, and estimates their uses.
void find_phrases(Compaction *compaction);
// phrase_choice.c: decides where each is used, and leaves those that do not pay with no uses.
void choose_uses(Compaction *compaction);

// recode.c
// Code being rewritten, and where each instruction of the old code went.
typedef struct {
    const uint32_t *moved;
    Buffer phrases, code;
} Recoding;

// Corrects the jumps of an instruction that ended at `old_end`, and now ends the new code. Fails if
// one does not reach.
bool recode_jumps(const Recoding *recoding, const Instruction *instruction, uint32_t old_end);
// Gives `image` with the new code, and moves the positions in `debug`, whose lists are not shared
// with any copy of it afterwards.
Bytes recode_image(const Recoding *recoding, const Program *program, Bytes image, DebugInfo *debug);

#endif
