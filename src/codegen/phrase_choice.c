// Decides where a program uses each of its phrases, and which of them get one-byte uses.
#include "codegen/recode.h"

// The phrases that start with each opcode, as lists of their places plus one.
typedef struct {
    uint8_t first[OP_COUNT], next[PHRASE_LIMIT];
} Starts;

// While a phrase runs, its thread's position is the second byte of the use. With several steps
// that must be no other instruction's, or a debugger would take it to have been reached.
static bool may_be_short(const Phrase *phrase) {
    return phrase->length == 1 || phrase->given_size;
}

static void shorten_most_used(const Phrases *phrases) {
    EACH (Phrase, phrase, *phrases)
        phrase->is_short = false;
    for (size_t i = 0; i < SHORT_USE_COUNT; i++) {
        Phrase *most = NULL;
        EACH (Phrase, phrase, *phrases)
            if (!phrase->is_short && may_be_short(phrase) && (!most || phrase->uses > most->uses))
                most = phrase;
        if (most)
            most->is_short = true;
    }
}

static bool step_matches(const PhraseStep *step, const Item *first, const Item *item) {
    if (step->op != item->op || (item != first && item->flags & ITEM_STARTS_RUN))
        return false;
    if (step->is_given)
        return item->operands == first[step->source].operands;
    return item->operands == step->operands &&
           (!(item->flags & ITEM_JUMPS) || item->flags & ITEM_IS_TAIL);
}

static bool phrase_matches(const Phrase *phrase, const Item *first) {
    for (uint32_t i = 0; i < phrase->length; i++)
        if (!step_matches(&phrase->steps[i], first, first + i))
            return false;
    return true;
}

static Starts index_by_start(const Phrases *phrases) {
    Starts starts = {0};
    for (size_t place = phrases->count; place; place--) {
        uint8_t *const first = &starts.first[phrases->items[place - 1].steps[0].op];
        starts.next[place] = *first;
        *first = (uint8_t)place;
    }
    return starts;
}

// Going backwards, gives each item the phrase that saves most from there to the end.
static void find_best_phrases(const Compaction *compaction) {
    const Starts starts = index_by_start(&compaction->phrases);
    uint32_t *const saved = NEW_ARRAY(compaction->arena, uint32_t, compaction->count + 1);
    for (uint32_t i = compaction->count, room = 0; i--;) {
        Item *const item = &compaction->items[i];
        room = item[1].flags & ITEM_STARTS_RUN ? 1 : room + 1;
        saved[i] = saved[i + 1];
        for (uint8_t place = item->flags & ITEM_STAYS ? 0 : starts.first[item->op]; place;
             place = starts.next[place]) {
            const Phrase *const phrase = &compaction->phrases.items[place - 1];
            if (phrase->length > room)
                continue;
            const uint32_t total =
                saved[i + phrase->length] + phrase->plain_size - use_size(phrase);
            if (total > saved[i] && phrase_matches(phrase, item)) {
                saved[i] = total;
                item->phrase = place;
            }
        }
    }
}

static void count_uses(const Compaction *compaction) {
    EACH (Phrase, phrase, compaction->phrases)
        phrase->uses = 0;
    for (uint32_t i = 0; i < compaction->count; i++) {
        if (!compaction->items[i].phrase)
            continue;
        Phrase *const phrase = &compaction->phrases.items[compaction->items[i].phrase - 1];
        phrase->uses++;
        for (uint32_t step = 1; step < phrase->length; step++)
            compaction->items[++i].phrase = 0;
    }
}

void choose_uses(Compaction *compaction) {
    shorten_most_used(&compaction->phrases);
    find_best_phrases(compaction);
    count_uses(compaction);
    shorten_most_used(&compaction->phrases);
    EACH (Phrase, phrase, compaction->phrases)
        if (phrase->uses * (phrase->plain_size - use_size(phrase)) <= phrase->record_size)
            phrase->uses = 0;
    for (Item *item = compaction->items; item != compaction->items + compaction->count; item++)
        if (item->phrase && !compaction->phrases.items[item->phrase - 1].uses)
            item->phrase = 0;
}
