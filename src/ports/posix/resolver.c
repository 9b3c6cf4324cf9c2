// Looks names up with libevent's evdns.
#include "ports/posix/posix.h"
#include <event2/dns.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/stat.h>

#define RESOLV_CONF "/etc/resolv.conf"
#define HOSTS "/etc/hosts"

// evdns reads the host's files only once, so a change to them takes a new resolver. The old one
// lasts until its lookups are over.
struct Resolver {
    struct evdns_base *dns;
    struct stat resolv_conf, hosts; // As they were before it read them.
    unsigned users;
};

typedef struct {
    Hosted *board;
    Resolver *resolver;
    NameAnswered *answered;
    void *context;
} Question;

static struct stat status_of(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status : (struct stat){0};
}

static bool has_changed(const char *path, const struct stat *then) {
    const struct stat now = status_of(path);
    return now.st_ino != then->st_ino || now.st_size != then->st_size ||
           now.st_ctim.tv_sec != then->st_ctim.tv_sec ||
           now.st_ctim.tv_nsec != then->st_ctim.tv_nsec;
}

static void set_option(Hosted *board, struct evdns_base *dns, const char *name, int value) {
    Arena arena = arena_like(board->arena);
    require(evdns_base_set_option(dns, name, arena_format(&arena, "%d", value)) == 0);
    arena_free(&arena);
}

static Resolver *new_resolver(Hosted *board) {
    const NameServers servers = network_name_servers(board);
    struct evdns_base *const dns = required(evdns_base_new(board->platform->events, 0));
    Resolver *const resolver = required(malloc(sizeof *resolver));
    *resolver = (Resolver){dns, status_of(RESOLV_CONF), status_of(HOSTS), 1};
    for (size_t i = 0; i < servers.count; i++) {
        const struct sockaddr_in address = endpoint_socket_address(servers.own[i]);
        // It refuses a server that it has already. One that is left with none is not used.
        (void)evdns_base_nameserver_sockaddr_add(dns, (const struct sockaddr *)&address,
                                                 sizeof address, 0);
    }
    if (servers.uses_system)
        evdns_base_resolv_conf_parse(dns, DNS_OPTIONS_ALL, RESOLV_CONF); // It reads HOSTS too.
    set_option(board, dns, "timeout", NAME_TIMEOUT_SECONDS);
    set_option(board, dns, "attempts", NAME_ATTEMPTS);
    return resolver;
}

static void release_resolver(void *context) {
    Resolver *const resolver = context;
    if (!resolver || --resolver->users)
        return;
    evdns_base_free(resolver->dns, 0);
    free(resolver);
}

static Resolver *current_resolver(Hosted *board) {
    Resolver *const old = board->platform->resolver;
    if (!old || !evdns_base_count_nameservers(old->dns) ||
        has_changed(RESOLV_CONF, &old->resolv_conf) || has_changed(HOSTS, &old->hosts)) {
        release_resolver(old);
        board->platform->resolver = new_resolver(board);
    }
    return board->platform->resolver;
}

uint32_t address_in(const struct sockaddr *address) {
    return get32((const uint8_t *)&((const struct sockaddr_in *)(const void *)address)->sin_addr);
}

// evdns is still using the resolver when it calls this, so that is released later.
static void on_answer(int result, struct evutil_addrinfo *answer, void *context) {
    const Question question = *(const Question *)context;
    free(context);
    call_soon(question.board, release_resolver, question.resolver);
    if (result == 0 && answer)
        question.answered(question.context, NAME_FOUND, address_in(answer->ai_addr));
    else
        question.answered(question.context,
                          result == EVUTIL_EAI_NONAME ? NAME_UNKNOWN : NAME_UNANSWERED, 0);
    if (answer)
        evutil_freeaddrinfo(answer);
}

const char *name_look_up(Hosted *board, const char *host, NameAnswered *answered, void *context) {
    static const struct evutil_addrinfo hints = {.ai_family = AF_INET, .ai_socktype = SOCK_STREAM};
    Resolver *const resolver = current_resolver(board);
    if (!evdns_base_count_nameservers(resolver->dns))
        return RESOLV_CONF " cannot be read";
    Question *const question = required(malloc(sizeof *question));
    *question = (Question){board, resolver, answered, context};
    resolver->users++;
    evdns_getaddrinfo(resolver->dns, host, NULL, &hints, on_answer, question);
    return NULL;
}
