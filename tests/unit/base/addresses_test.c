// Reading and writing addresses, host names and routes.
#include "dsc/base/addresses.h"

#include "../support.h"

Test(addresses, the_first_number_is_the_lowest_byte) {
    char text[ADDRESS_TEXT_SIZE];
    uint32_t address;
    cr_assert(address_parse("192.0.2.255", &address));
    cr_expect_eq(address, 0xFF0200C0);
    cr_expect_str_eq(address_text(address, text), "192.0.2.255");
    cr_expect_str_eq(address_text(UINT32_MAX, text), "255.255.255.255");
    cr_assert(address_parse("LocalHost", &address));
    cr_expect_eq(address, LOOPBACK);
}

Test(addresses, anything_but_four_plain_bytes_is_refused) {
    static const char *const texts[] = {"",          "1.2.3",    "1.2.3.",
                                        "1.2.3.4.5", "1..3.4",   "1.2.3.256",
                                        "1.2.3.010", "1.2.3.4 ", "1.2.3.4294967297"};
    uint32_t address;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_expect_not(address_parse(texts[i], &address), "%s", texts[i]);
}

Test(addresses, a_port_may_be_left_out_only_if_there_is_a_default) {
    static const char *const refused[] = {"",     ":80",    "a:", "a:0", "a:65536", "a:4294967376",
                                          "a:8x", "a b:80", "a/b"};
    HostPort place;
    cr_assert(host_port_parse(bytes_of("gate-1.test:65535"), 80, &place));
    cr_expect_str_eq(place.host, "gate-1.test");
    cr_expect_eq(place.port, 65535);
    cr_expect(host_port_parse(bytes_of("gate"), 80, &place) && place.port == 80);
    cr_expect_not(host_port_parse(bytes_of("gate"), 0, &place));
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        cr_expect_not(host_port_parse(bytes_of(refused[i]), 80, &place), "%s", refused[i]);
}

Test(addresses, a_long_host_name_is_refused_and_not_cut) {
    uint8_t name[HOST_NAME_LIMIT + 1];
    HostPort place;
    memset(name, 'a', sizeof name);
    cr_assert(host_port_set(&place, (Bytes){name, HOST_NAME_LIMIT}, 80));
    cr_expect_eq(strlen(place.host), HOST_NAME_LIMIT);
    cr_expect_not(host_port_set(&place, (Bytes){name, sizeof name}, 80));
}

Test(addresses, a_route_leads_from_a_name_to_an_address) {
    static const char *const refused[] = {"a:25", "a:25=", "a=localhost:1", "a:25=localhost",
                                          "a:25=b:25"};
    Route route;
    cr_assert(route_parse("mail.test:25=localhost:2525", &route));
    cr_expect_str_eq(route.from.host, "mail.test");
    cr_expect(route.from.port == 25 && route.to.address == LOOPBACK && route.to.port == 2525);
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        cr_expect_not(route_parse(refused[i], &route), "%s", refused[i]);
}
