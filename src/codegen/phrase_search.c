// Finds the phrases that would save a program most.
//
// Every stretch of a run is a candidate in a few forms, which differ in how frequent an instruction
// must be for the phrase to own its operands. Candidates form a tree, each being its parent and one
// more step. The best are taken first, and what they cover no longer counts for the others.
#include "codegen/recode.h"

enum {
    // Of a larger program, only evenly spaced blocks are searched, so that the time is bounded.
    SAMPLE_LIMIT = 12 * 1024,
    SAMPLE_BLOCK = 128,
    LARGE_PROGRAM_SAMPLE = 6 * 1024,
    FORM_COUNT = 3,
    EMPTY_RECORD_SIZE = 3, // Its entry in the index, and the size of the given operands.
    USABLE_PHRASES = PHRASE_LIMIT - 1, // So that Item.phrase fits a byte.
};

static const uint32_t least_to_own[FORM_COUNT] = {UINT32_MAX, 24, 4};

typedef struct {
    PhraseStep step;
    uint32_t parent, next_in_bucket;
    uint32_t uses, latest_use;
    uint8_t length, plain_size, given_size, record_size;
} Candidate;

typedef struct {
    uint32_t item, earlier;
} Use;

typedef struct {
    Compaction *compaction;
    VECTOR(uint32_t) sample;
    VECTOR(Candidate) candidates; // The first is the root, with no steps.
    VECTOR(Use) uses;             // The first is no use, and ends each list.
    uint32_t *buckets, bucket_mask;
    uint8_t *frequency; // Of each item's instruction, up to 255.
    bool *is_covered;
} Search;

static bool steps_equal(const PhraseStep *a, const PhraseStep *b) {
    return a->operands == b->operands && a->op == b->op && a->is_given == b->is_given &&
           a->source == b->source;
}

static uint32_t child_of(Search *search, uint32_t parent, PhraseStep step) {
    const uint64_t key = (step.operands << 16 | (uint64_t)step.op << 8 | step.source) +
                         (uint64_t)parent * 0x632BE59BD9B4E019U;
    uint32_t *const bucket =
        &search->buckets[key * 0x9E3779B97F4A7C15U >> 40 & search->bucket_mask];
    for (uint32_t at = *bucket; at; at = search->candidates.items[at].next_in_bucket)
        if (search->candidates.items[at].parent == parent &&
            steps_equal(&search->candidates.items[at].step, &step))
            return at;
    const Candidate before = search->candidates.items[parent];
    const bool gives_more = step.is_given && step.source == before.length;
    const uint32_t own_size = step.is_given ? 0 : step.op == OP_JUMP16 ? TAIL_SIZE : step.size;
    PUSH(search->compaction->arena, search->candidates,
         (Candidate){.step = step,
                     .parent = parent,
                     .next_in_bucket = *bucket,
                     .length = (uint8_t)(before.length + 1),
                     .plain_size = (uint8_t)(before.plain_size + 1 + step.size),
                     .given_size = (uint8_t)(before.given_size + (gives_more ? step.size : 0)),
                     .record_size = (uint8_t)(before.record_size + STEP_HEADER_SIZE + own_size)});
    return *bucket = (uint32_t)search->candidates.count - 1;
}

static PhraseStep own_step(const Item *item) {
    return (PhraseStep){.operands = item->operands, .op = item->op, .size = item->size};
}

// A jump or call takes the last of the given operands, so it shares them with no other step.
static PhraseStep given_step(const Search *search, uint32_t parent, const Item *item) {
    const Candidate *const candidates = search->candidates.items;
    PhraseStep step = {
        .op = item->op, .size = item->size, .is_given = true, .source = candidates[parent].length};
    if (!item->size || opcode_transfers(item->op))
        return step;
    const Item *earlier = item - 1;
    for (uint32_t at = parent; at; at = candidates[at].parent, earlier--)
        if (candidates[at].step.is_given && earlier->size == item->size &&
            earlier->operands == item->operands)
            step.source = candidates[at].step.source;
    return step;
}

static bool may_be_owned(const Item *item) {
    return item->size &&
           (!opcode_transfers(item->op) || item->op == OP_CALL || item->flags & ITEM_IS_TAIL);
}

static void take_sample(Search *search) {
    const Compaction *const compaction = search->compaction;
    uint32_t movable = 0;
    for (uint32_t i = 0; i < compaction->count; i++)
        movable += !(compaction->items[i].flags & ITEM_STAYS);
    const uint32_t stride = movable <= SAMPLE_LIMIT ? 1 : movable / LARGE_PROGRAM_SAMPLE;
    for (uint32_t i = 0, seen = 0; i < compaction->count; i++)
        if (!(compaction->items[i].flags & ITEM_STAYS) && seen++ / SAMPLE_BLOCK % stride == 0)
            PUSH(compaction->arena, search->sample, i);
}

// The candidates of one step that owns its operands serve as the counters.
static void count_instructions(Search *search) {
    const Item *const items = search->compaction->items;
    uint32_t *const counters = NEW_ARRAY(search->compaction->arena, uint32_t, search->sample.count);
    for (size_t i = 0; i < search->sample.count; i++) {
        const Item *const item = &items[search->sample.items[i]];
        counters[i] = may_be_owned(item) ? child_of(search, 0, own_step(item)) : 0;
        search->candidates.items[counters[i]].uses += counters[i] != 0;
    }
    for (size_t i = 0; i < search->sample.count; i++)
        search->frequency[search->sample.items[i]] =
            (uint8_t)MIN(search->candidates.items[counters[i]].uses, UINT8_MAX);
    EACH (Candidate, candidate, search->candidates)
        candidate->uses = 0;
}

static void note_use(Search *search, uint32_t index, uint32_t item) {
    Candidate *const candidate = &search->candidates.items[index];
    PUSH(search->compaction->arena, search->uses, (Use){item, candidate->latest_use});
    candidate->latest_use = (uint32_t)search->uses.count - 1;
    candidate->uses++;
}

// Forms that have been alike so far share their work.
static void note_stretches(Search *search, uint32_t first) {
    const Item *const items = search->compaction->items;
    uint32_t forms[FORM_COUNT] = {0};
    uint32_t at = first;
    do {
        uint32_t parent = UINT32_MAX;
        bool owned = false;
        for (size_t i = 0; i < FORM_COUNT; i++) {
            const bool owns = search->frequency[at] >= least_to_own[i];
            if (forms[i] == parent && owns == owned) {
                forms[i] = forms[i - 1];
                continue;
            }
            parent = forms[i];
            owned = owns;
            forms[i] =
                child_of(search, parent,
                         owns ? own_step(&items[at]) : given_step(search, parent, &items[at]));
            note_use(search, forms[i], first);
        }
    } while (++at - first < LONGEST_PHRASE && !(items[at].flags & ITEM_STARTS_RUN));
}

// A use is taken to cost a byte and a half. Dividing by the uses favours the longer of two phrases
// that save about the same, which leaves the shorter one's other uses for later.
static uint64_t merit(const Candidate *candidate) {
    const int64_t half_bytes =
        (int64_t)candidate->uses * (2 * (candidate->plain_size - candidate->given_size) - 3) -
        2 * (int64_t)candidate->record_size;
    return candidate->uses && half_bytes > 0 && candidate->given_size <= STEP_NUMBER
               ? 1 + (uint64_t)(half_bytes * half_bytes) / candidate->uses
               : 0;
}

// Counts the uses that nothing covers yet, and covers them if asked.
static void count_free_uses(const Search *search, Candidate *candidate, bool covers) {
    uint32_t limit = UINT32_MAX;
    candidate->uses = 0;
    for (uint32_t at = candidate->latest_use; at; at = search->uses.items[at].earlier) {
        const uint32_t item = search->uses.items[at].item;
        if (item + candidate->length > limit ||
            memchr(search->is_covered + item, true, candidate->length))
            continue;
        limit = item;
        candidate->uses++;
        if (covers)
            memset(search->is_covered + item, true, candidate->length);
    }
}

static Phrase phrase_of(const Search *search, const Candidate *candidate) {
    Phrase phrase = {.length = candidate->length,
                     .plain_size = candidate->plain_size,
                     .given_size = candidate->given_size,
                     .record_size = candidate->record_size,
                     .uses = candidate->uses};
    for (; candidate->length; candidate = &search->candidates.items[candidate->parent]) {
        phrase.steps[candidate->length - 1] = candidate->step;
        phrase.steps[candidate->length - 1].offset =
            search->candidates.items[candidate->parent].given_size;
    }
    for (uint32_t i = 0; i < phrase.length; i++)
        phrase.steps[i].offset = phrase.steps[phrase.steps[i].source].offset;
    return phrase;
}

// A merit only falls, so lowering a bar by steps takes the candidates in nearly their true order.
static void take_best(const Search *search) {
    Compaction *const compaction = search->compaction;
    typedef struct {
        Candidate *candidate;
        uint64_t merit;
    } Hopeful;
    VECTOR(Hopeful) hopefuls = {0};
    uint64_t bar = 0;
    EACH (Candidate, candidate, search->candidates)
        if (merit(candidate)) {
            PUSH(compaction->arena, hopefuls, (Hopeful){candidate, merit(candidate)});
            bar = MAX(bar, merit(candidate));
        }
    for (; bar; bar = bar * 7 / 8)
        EACH (Hopeful, hopeful, hopefuls) {
            if (hopeful->merit < bar || compaction->phrases.count == USABLE_PHRASES)
                continue;
            count_free_uses(search, hopeful->candidate, false);
            hopeful->merit = merit(hopeful->candidate);
            if (hopeful->merit < bar)
                continue;
            count_free_uses(search, hopeful->candidate, true);
            PUSH(compaction->arena, compaction->phrases, phrase_of(search, hopeful->candidate));
            hopeful->merit = 0;
        }
}

void find_phrases(Compaction *compaction) {
    Arena *const arena = compaction->arena;
    Search search = {.compaction = compaction,
                     .frequency = NEW_ARRAY(arena, uint8_t, compaction->count),
                     .is_covered = NEW_ARRAY(arena, bool, compaction->count)};
    take_sample(&search);
    while (search.bucket_mask < 2 * search.sample.count)
        search.bucket_mask = 2 * search.bucket_mask + 1;
    search.buckets = NEW_ARRAY(arena, uint32_t, (size_t)search.bucket_mask + 1);
    PUSH(arena, search.candidates, (Candidate){.record_size = EMPTY_RECORD_SIZE});
    PUSH(arena, search.uses, (Use){0});
    count_instructions(&search);
    EACH (const uint32_t, item, search.sample)
        note_stretches(&search, *item);
    take_best(&search);
}
