// A GPIO chip for the guest, since Debian's kernel has no gpio-sim. The tests are the world outside
// its pins, through the files in /sys/module/test_pins/parameters:
//
//     drive    takes "PIN LEVEL", or "PIN LEVEL MICROSECONDS COUNT" for pulses
//     history  gives a line for each pin: its pull, and each state that the chip has put it in,
//              which is 0, 1, or z for released
//     stuck    takes a pin that then reads as high whatever is written, or -1
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>

enum { PINS = 12, HISTORY_SIZE = 200 };

static const char *const names[PINS] = {"PIN0", "PIN1", "PIN2", "PIN3", "PIN4", "PIN5",
                                        "PIN6", "PIN7", "PIN8", "PIN9", "TWIN", "TWIN"};
static char history[PINS][HISTORY_SIZE];
static const char *pulls[PINS];
static bool levels[PINS];
static int first_irq, stuck = -1;

static void record(unsigned pin, char state) {
    const size_t length = strlen(history[pin]);
    if (length < HISTORY_SIZE - 1 && state != (length ? history[pin][length - 1] : 'z'))
        history[pin][length] = state;
}

static int get_level(struct gpio_chip *chip, unsigned pin) {
    return levels[pin] || pin == stuck;
}

static void set_level(struct gpio_chip *chip, unsigned pin, int level) {
    levels[pin] = level;
    record(pin, level ? '1' : '0');
}

static int make_output(struct gpio_chip *chip, unsigned pin, int level) {
    set_level(chip, pin, level);
    return 0;
}

static void release(struct gpio_chip *chip, unsigned pin) {
    record(pin, 'z');
}

static int make_input(struct gpio_chip *chip, unsigned pin) {
    release(chip, pin);
    return 0;
}

// It has no debouncing of its own, like a Raspberry Pi, so the kernel does that.
static int configure(struct gpio_chip *chip, unsigned pin, unsigned long config) {
    switch (pinconf_to_config_param(config)) {
    case PIN_CONFIG_BIAS_PULL_UP: pulls[pin] = "up"; return 0;
    case PIN_CONFIG_BIAS_PULL_DOWN: pulls[pin] = "down"; return 0;
    case PIN_CONFIG_BIAS_DISABLE: pulls[pin] = "none"; return 0;
    default: return -ENOTSUPP;
    }
}

static int irq_of(struct gpio_chip *chip, unsigned pin) {
    return first_irq + pin;
}

static struct gpio_chip chip = {.label = "test-pins",
                                .owner = THIS_MODULE,
                                .base = -1,
                                .ngpio = PINS,
                                .names = names,
                                .get = get_level,
                                .set = set_level,
                                .direction_output = make_output,
                                .direction_input = make_input,
                                .free = release,
                                .set_config = configure,
                                .to_irq = irq_of};

static void drive_pin(unsigned pin, bool level) {
    levels[pin] = level;
    if (irq_has_action(first_irq + pin))
        generic_handle_irq_safe(first_irq + pin);
}

static int drive(const char *text, const struct kernel_param *parameter) {
    unsigned pin, level, us, count;
    const int fields = sscanf(text, "%u %u %u %u", &pin, &level, &us, &count);
    if ((fields != 2 && fields != 4) || pin >= PINS)
        return -EINVAL;
    if (fields == 2)
        drive_pin(pin, level);
    for (unsigned edge = 0; fields == 4 && edge < 2 * count; edge++) {
        drive_pin(pin, edge % 2 ? !level : level);
        usleep_range(us, us);
    }
    return 0;
}

static int show_history(char *text, const struct kernel_param *parameter) {
    int size = 0;
    for (unsigned pin = 0; pin < PINS; pin++)
        size += sysfs_emit_at(text, size, "%s %s\n", pulls[pin] ? pulls[pin] : "-", history[pin]);
    return size;
}

static int clear_history(const char *text, const struct kernel_param *parameter) {
    memset(history, 0, sizeof history);
    return 0;
}

static int __init add_chip(void) {
    first_irq = irq_alloc_descs(-1, 64, PINS, NUMA_NO_NODE);
    if (first_irq < 0)
        return first_irq;
    for (int irq = first_irq; irq < first_irq + PINS; irq++) {
        irq_set_chip_and_handler(irq, &dummy_irq_chip, handle_simple_irq);
        irq_clear_status_flags(irq, IRQ_NOREQUEST);
    }
    return gpiochip_add_data(&chip, NULL);
}

module_param_call(drive, drive, NULL, NULL, 0200);
module_param_call(history, clear_history, show_history, NULL, 0600);
module_param(stuck, int, 0600);
module_init(add_chip);
MODULE_DESCRIPTION("GPIO pins for the tests of dsc");
MODULE_LICENSE("Dual MIT/GPL");
