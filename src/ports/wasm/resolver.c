// Has the carrier look a name up.
#include "ports/wasm/wasm.h"

typedef struct {
    Receiver receiver;
    NameAnswered *answered;
    void *context;
} Question;

static void on_answer(Receiver *receiver, const Event *event) {
    const Question question = *(const Question *)receiver;
    receiver_free(receiver);
    question.answered(question.context, (NameResult)event->head.number, event->head.address);
}

static const char *question_text(Arena *arena, const char *host, const NameServers *servers) {
    char address[ADDRESS_TEXT_SIZE];
    Buffer text = {.arena = arena};
    buffer_format(&text, "{\"timeoutSeconds\":%d,\"attempts\":%d,\"servers\":[",
                  NAME_TIMEOUT_SECONDS, NAME_ATTEMPTS);
    for (size_t i = 0; i < servers->count; i++) {
        buffer_add_separator(&text);
        buffer_format(&text, "\"%s:%u\"", address_text(servers->own[i].address, address),
                      servers->own[i].port);
    }
    buffer_add_byte(&text, ']');
    buffer_add_member(&text, "host", host);
    buffer_add_byte(&text, '}');
    return buffer_text(&text);
}

const char *name_look_up(Hosted *board, const char *host, NameAnswered *answered, void *context) {
    const NameServers servers = network_name_servers(board);
    if (!servers.count && !servers.uses_system)
        return "there is no name server to ask";
    Question *const question = receiver_new(sizeof *question, new_handle(), on_answer);
    Arena arena = arena_like(board->arena);
    question->answered = answered;
    question->context = context;
    carrier_look_up(question->receiver.handle, question_text(&arena, host, &servers));
    arena_free(&arena);
    return NULL;
}
