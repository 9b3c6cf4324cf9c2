// Logs in with the user's own ssh to run `dsc link`, and says what to do when that fails.
#include "tools/finder/ssh.h"
#include "dsc/characters.h"
#include "dsc/os/console.h"

#define FAR_ERROR "dsc: error: "

enum { LOGIN_POLL_MS = 50, QUIET_US = 1000000, QUOTE_LIMIT = 600 };

typedef struct {
    const char *url;
    Child ssh;
    Buffer messages;
    size_t shown; // How much of `messages` the user has seen.
} Login;

static const char *ssh_program(void) {
    const char *const chosen = os_environment("DSC_SSH");
    return chosen && *chosen ? chosen : "ssh";
}

// The options undo those of the user's configuration that would put a terminal in the way, run
// another command, or open a listening port.
static Strings ssh_arguments(Arena *arena, const SshAddress *address) {
    const char *const pairs[][2] = {
        {ssh_program(), "-T"}, {"-o", "RemoteCommand=none"}, {"-o", "ClearAllForwardings=yes"},
        {"-p", address->port}, {"-l", address->user},        {"--", address->host}};
    Strings arguments = {0};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        for (size_t half = 0; pairs[i][1] && half < 2; half++)
            PUSH(arena, arguments, pairs[i][half]);
    PUSH(arena, arguments, "dsc link");
    PUSH(arena, arguments, NULL);
    return arguments;
}

static void show_whole_lines(Login *login) {
    for (;;) {
        const Bytes rest = bytes_after(buffer_bytes(&login->messages), login->shown);
        const size_t length = bytes_find(rest, '\n');
        if (length == rest.size)
            return;
        const Bytes line = without_final_spaces((Bytes){rest.data, length});
        if (line.size)
            say("%s: %.*s", login->url, (int)line.size, (const char *)line.data);
        login->shown += length + 1;
    }
}

// What ssh says just before it fails belongs in the error. If it goes on waiting, the user may have
// to act on what it said, so that is shown then.
static bool await_greeting(Login *login) {
    static const char greeting[] = SSH_GREETING;
    Stream *const stream = login->ssh.stream;
    char latest[sizeof greeting] = {0};
    uint64_t spoke_at = 0;
    while (memcmp(latest, greeting, sizeof greeting) != 0) {
        uint8_t byte = 0;
        const long got = stream->read(stream, &byte, 1, LOGIN_POLL_MS);
        const size_t heard = login->messages.size;
        if (got == STREAM_ENDED)
            return false;
        if (got) {
            memmove(latest, latest + 1, sizeof latest - 2);
            latest[sizeof latest - 2] = (char)byte;
        }
        stream_read_more(login->ssh.messages, &login->messages, 0);
        if (login->messages.size > heard)
            spoke_at = os_monotonic_us();
        else if (os_monotonic_us() - spoke_at > QUIET_US)
            show_whole_lines(login);
    }
    show_whole_lines(login);
    return true;
}

// A shared connection that ssh leaves behind may keep the stream open, so a pause also ends it.
static void hear_last_words(Login *login) {
    for (size_t heard = SIZE_MAX; heard != login->messages.size;) {
        heard = login->messages.size;
        stream_read_more(login->ssh.messages, &login->messages, QUIET_US / 1000);
    }
}

// Returns NULL if the far end has given a cure of its own.
static const char *cure_for(const char *messages, Outcome ending) {
    static const char *const cures[][2] = {
        {FAR_ERROR "there is no command", "install a newer dsc on that computer"},
        {FAR_ERROR, NULL},
        {"IDENTIFICATION HAS CHANGED",
         "if that computer was reinstalled, forget its old key with `ssh-keygen -R`"},
        {"Host key verification failed", "log in once with ssh itself, and check the host's key"},
        {"Permission denied (", "check the user's name, and install your key with `ssh-copy-id`"},
        {"Could not resolve", "check the host's name, or give its address"},
        {"Connection refused", "check the port, and that ssh is enabled on that computer"},
        {"connect to host", "check that the computer is switched on and on the network"},
    };
    if (ending.cause == CAUSE_ABSENT)
        return "install dsc on that computer";
    for (size_t i = 0; i < COUNT_OF(cures); i++)
        if (strstr(messages, cures[i][0]))
            return cures[i][1];
    return "check that ssh itself can log in there and run `dsc --version`";
}

// The error quotes as many of the last lines as fit, and earlier ones are shown before it.
static void explain_failure(Login *login, Error *error) {
    hear_last_words(login);
    const Outcome ending = login->ssh.stream->close(login->ssh.stream);
    const char *const all = buffer_text(&login->messages);
    const char *const cure = cure_for(all, ending);
    const char *quote = cure ? all : strstr(all, FAR_ERROR);
    while (strlen(quote) > QUOTE_LIMIT && strchr(quote, '\n'))
        quote = strchr(quote, '\n') + 1;
    login->messages.size = MAX((size_t)(quote - all), login->shown);
    show_whole_lines(login);
    if (bytes_start_with(bytes_of(quote), FAR_ERROR))
        quote += strlen(FAR_ERROR);
    const Bytes said = without_final_spaces(bytes_of(*quote ? quote : "ssh ended without a word"));
    error_set(error, STATUS_BOARD, "cannot reach the board on %s: %.*s%s%s", login->url,
              (int)said.size, (const char *)said.data, cure ? "\n  To mend it, " : "",
              cure ? cure : "");
}

Stream *ssh_log_in(Arena *arena, const char *url, Error *error) {
    Login login = {.url = url, .messages = {.arena = arena}};
    SshAddress address;
    if (!ssh_address_parse(arena, url, &address, error))
        return NULL;
    const Outcome started = os_child_start(ssh_arguments(arena, &address).items, &login.ssh);
    if (started.cause)
        error_set(error, STATUS_BOARD,
                  "cannot run %s for %s: %s; install OpenSSH's client, or name it in DSC_SSH",
                  ssh_program(), url, started.reason);
    else if (await_greeting(&login))
        return login.ssh.stream;
    else
        explain_failure(&login, error);
    return NULL;
}
