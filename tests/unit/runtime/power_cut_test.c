// Each scenario is replayed with the power cut at every erase and program operation, in several
// ways. The board must then boot the whole old state or the whole new one, and be usable.
#include "../support.h"
#include "dsc/device.h"

enum {
    FIRMWARE_BANK = 4 * FLASH_SECTOR,
    OLD = 1,
    NEW = 2,
    LATER = 3,
    EEPROM_SIZE = 100,
    FLASH_SIZE = 9000
};

// How much of the last operation happens.
typedef enum {
    TEAR_NOTHING,
    TEAR_FIRST_HALF,
    TEAR_LAST_HALF,
    TEAR_SOME_BITS,
    TEAR_ALL,
    TEAR_COUNT
} Tear;

typedef struct {
    Flash flash;
    uint8_t *cells;
    long operations_left; // Negative while the power is to stay on.
    Tear tear;
    bool is_dead;
} Chip;

static uint8_t bits_that_change(const Chip *chip, size_t at, size_t size) {
    if (!chip->is_dead || chip->tear == TEAR_ALL)
        return 0xFF;
    if (chip->tear == TEAR_SOME_BITS)
        return (uint8_t)(at * ROLLING_FACTOR >> 13);
    return chip->tear == (at < size / 2 ? TEAR_FIRST_HALF : TEAR_LAST_HALF) ? 0xFF : 0;
}

static bool begin_operation(Chip *chip) {
    if (chip->is_dead)
        return false;
    chip->is_dead = chip->operations_left-- == 0;
    return true;
}

static bool erase(void *context, uint32_t offset) {
    Chip *const chip = context;
    cr_assert_eq(offset % FLASH_SECTOR, 0);
    if (!begin_operation(chip))
        return false;
    for (size_t i = 0; i < FLASH_SECTOR; i++)
        chip->cells[offset + i] |= bits_that_change(chip, i, FLASH_SECTOR);
    return !chip->is_dead;
}

static bool program(void *context, uint32_t offset, Bytes bytes) {
    Chip *const chip = context;
    if (!begin_operation(chip))
        return false;
    for (size_t i = 0; i < bytes.size; i++) {
        if (chip->cells[offset + i] != FLASH_ERASED)
            cr_assert_fail("byte %zu is programmed without an erase", offset + i);
        chip->cells[offset + i] &= bytes.data[i] | (uint8_t)~bits_that_change(chip, i, bytes.size);
    }
    return !chip->is_dead;
}

static Chip *new_chip(void) {
    Chip *const chip = NEW(test_arena(), Chip);
    *chip = (Chip){.cells = NEW_ARRAY(test_arena(), uint8_t, store_flash_size(FIRMWARE_BANK)),
                   .operations_left = -1};
    chip->flash = (Flash){.context = chip,
                          .memory = chip->cells,
                          .firmware_limit = FIRMWARE_BANK,
                          .erase = erase,
                          .program = program};
    return chip;
}

// Different for every version, and for every `kind` of thing in it.
static Bytes contents(unsigned version, unsigned kind, size_t size) {
    static uint8_t bytes[SETTINGS_LIMIT];
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)((i + 1) * (version * 8 + kind) * ROLLING_FACTOR >> 11);
    return (Bytes){bytes, size};
}

static Bytes part_of(unsigned version, Part part) {
    return contents(version, part, 5000 + 300 * part + 70 * version);
}

// What the bootloader and then working firmware do.
static bool boot(Store *store, Chip *chip) {
    store_open(store, &chip->flash);
    return store_begin_boot(store) && store_confirm(store);
}

static bool send_part(Store *store, unsigned version, Part part) {
    Bytes rest = part_of(version, part);
    if (!store_begin(store, part, part_id_of(rest)))
        return false;
    for (; rest.size; rest = bytes_after(rest, LINK_CHUNK))
        if (!store_append(store, (Bytes){rest.data, MIN(rest.size, LINK_CHUNK)}))
            return false;
    return store_finish(store);
}

static bool commit_version(Store *store, unsigned version) {
    for (Part part = 0; part < PART_COUNT; part++)
        if (!send_part(store, version, part))
            return false;
    return store_commit(store, (1U << PART_COUNT) - 1);
}

typedef struct {
    bool (*write)(Store *store, Chip *chip, unsigned version);
    bool (*holds)(const Store *store, unsigned version);
    const BankSizes *banks;
} Scenario;

static bool upload_version(Store *store, Chip *chip, unsigned version) {
    return commit_version(store, version) && boot(store, chip);
}

static bool holds_version(const Store *store, unsigned version) {
    for (Part part = 0; part < PART_COUNT; part++)
        if (!bytes_equal(store_part(store, part), part_of(version, part)))
            return false;
    return bytes_equal(store_area(store, AREA_FLASH),
                       bytes_after(part_of(version, PART_SETTINGS), EEPROM_LIMIT));
}

static bool save_eeprom(Store *store, Chip *chip, unsigned version) {
    return chip && store_save_area(store, AREA_EEPROM, contents(version, 6, EEPROM_SIZE));
}
static bool holds_eeprom(const Store *store, unsigned version) {
    return bytes_equal(store_area(store, AREA_EEPROM), contents(version, 6, EEPROM_SIZE));
}
static bool save_flash(Store *store, Chip *chip, unsigned version) {
    return chip && store_save_area(store, AREA_FLASH, contents(version, 7, FLASH_SIZE));
}
static bool holds_flash(const Store *store, unsigned version) {
    return bytes_equal(store_area(store, AREA_FLASH), contents(version, 7, FLASH_SIZE));
}

// Returns false once the cut comes too late to interrupt anything.
static bool survives_cut(const Scenario *scenario, Chip *chip, long operation, Tear tear) {
    Store store;
    store_open(&store, &chip->flash);
    chip->operations_left = operation;
    chip->tear = tear;
    const bool finished = scenario->write(&store, chip, NEW);
    const bool was_cut = chip->is_dead;
    chip->is_dead = false;
    chip->operations_left = -1;
    cr_assert(finished != was_cut && boot(&store, chip));
    cr_assert(scenario->holds(&store, NEW) || (was_cut && scenario->holds(&store, OLD)),
              "a mixture after operation %ld, tear %d", operation, tear);
    cr_assert(scenario->write(&store, chip, LATER) && boot(&store, chip) &&
              scenario->holds(&store, LATER));
    return was_cut;
}

// `history` is how often the old state has been written, which decides where the journals stand.
static unsigned count_cuts(const Scenario *scenario, unsigned history) {
    Chip *const chip = new_chip();
    const size_t extent = store_settings_extent();
    Store store;
    unsigned cuts = 0;
    chip->flash.banks = scenario->banks;
    cr_assert(boot(&store, chip));
    for (unsigned i = 0; i < history; i++)
        cr_assert(scenario->write(&store, chip, OLD));
    const char *const journals = arena_copy(test_arena(), chip->cells, extent);
    for (bool was_cut = true; was_cut; cuts += was_cut) {
        was_cut = survives_cut(scenario, chip, cuts / TEAR_COUNT, (Tear)(cuts % TEAR_COUNT));
        // The other banks are put back by sending the old version to both of them.
        for (unsigned bank = 0; bank < 2 && scenario->write == upload_version; bank++) {
            store_open(&store, &chip->flash);
            cr_assert(upload_version(&store, chip, OLD));
        }
        memcpy(chip->cells, journals, extent);
    }
    return cuts;
}

Test(power_cut, an_upload_is_all_or_nothing) {
    const Scenario scenario = {upload_version, holds_version, NULL};
    const unsigned cuts =
        count_cuts(&scenario, 1) + count_cuts(&scenario, 5) + count_cuts(&scenario, 10);
    cr_expect_eq(cuts, 1405, "%u", cuts);
}

Test(power_cut, an_eeprom_save_is_all_or_nothing) {
    unsigned cuts = 0;
    for (unsigned history = 1; history <= 36; history++)
        cuts += count_cuts(&(Scenario){save_eeprom, holds_eeprom, NULL}, history);
    cr_expect_eq(cuts, 405, "%u", cuts);
}

Test(power_cut, a_flash_save_is_all_or_nothing) {
    unsigned cuts = 0;
    for (unsigned history = 1; history <= 3; history++)
        cuts += count_cuts(&(Scenario){save_flash, holds_flash, NULL}, history);
    cr_expect_eq(cuts, 75, "%u", cuts);
}

// Every bank is just large enough, and every journal as short as it may be.
Test(power_cut, the_smallest_banks_are_as_safe) {
    static const BankSizes banks = {2 * FLASH_SECTOR, 2 * FLASH_SECTOR, 2 * FLASH_SECTOR,
                                    FLASH_SIZE, 2 * FLASH_SECTOR};
    cr_expect_gt(count_cuts(&(Scenario){upload_version, holds_version, &banks}, 1), 100);
    for (unsigned history = 1; history <= 9; history++)
        cr_expect_gt(count_cuts(&(Scenario){save_eeprom, holds_eeprom, &banks}, history), 0);
    for (unsigned history = 1; history <= 3; history++)
        cr_expect_gt(count_cuts(&(Scenario){save_flash, holds_flash, &banks}, history), 0);
}

Test(power_cut, a_version_that_never_confirms_is_rolled_back) {
    Chip *const chip = new_chip();
    Store store;
    cr_assert(boot(&store, chip) && upload_version(&store, chip, OLD) &&
              commit_version(&store, NEW) && store_begin_boot(&store));
    cr_expect(holds_version(&store, NEW));
    cr_expect_not(store_begin(&store, PART_WEB, (PartId){0}),
                  "the version to go back to must not be overwritten");
    cr_assert(boot(&store, chip));
    cr_expect(holds_version(&store, OLD));
    cr_expect_eq(store.state, BOOT_ROLLED_BACK);
}

enum { SMALL_LOG = 3 * FLASH_SECTOR, LOGGED_LINES = 70 };

// A line's text follows from its uptime, which counts the lines that were asked for.
static Bytes logged_text(uint32_t count) {
    return contents(count, 0, count * 37 % 500);
}

static bool log_next(Log *log, uint32_t count) {
    return log_append(log, (LogLine){.uptime = count, .text = logged_text(count)});
}

// Checks that the lines are whole and follow each other, and returns the count of the last. The
// oldest sector is passed over, since a torn erase may have taken any of its lines.
static uint32_t last_logged(const Log *log, uint32_t *first) {
    LogWalk walk = log_walk(log_ring(log));
    uint32_t last = *first = 0;
    for (LogLine line; log_walk_on(&walk, &line);) {
        cr_assert(bytes_equal(line.text, logged_text(line.uptime)));
        if (walk.sectors_left == SMALL_LOG / FLASH_SECTOR - 1)
            continue;
        cr_assert(!last || line.uptime == last + 1);
        *first = last ? *first : line.uptime;
        last = line.uptime;
    }
    return last;
}

static bool survives_log_cut(Chip *chip, long operations, Tear tear) {
    Log log = {.flash = &chip->flash, .size = SMALL_LOG};
    uint32_t written = 0;
    uint32_t first = 0;
    memset(chip->cells, 0, SMALL_LOG);
    *chip = (Chip){chip->flash, chip->cells, operations, tear, false};
    while (written < LOGGED_LINES && log_next(&log, written + 1))
        written++;
    const bool was_cut = chip->is_dead;
    *chip = (Chip){chip->flash, chip->cells, -1, tear, false};
    log = (Log){.flash = &chip->flash, .size = SMALL_LOG};
    const uint32_t last = last_logged(&log, &first);
    cr_assert(last == written || last == written + 1);
    // A sector holds 7 of these lines at least.
    cr_assert(first <= 1 || first + 7 <= written, "from %u to %u", first, written);
    cr_assert(log_next(&log, last + 1));
    cr_assert_eq(last_logged(&log, &first), last + 1);
    return was_cut;
}

Test(power_cut, a_log_keeps_every_line_that_it_confirmed) {
    Chip *const chip = new_chip();
    long operations = 0;
    for (bool was_cut = true; was_cut; operations++)
        for (Tear tear = 0; tear < TEAR_COUNT; tear++)
            was_cut = survives_log_cut(chip, operations, tear);
    cr_assert_gt(operations, 3 * LOGGED_LINES);
}
