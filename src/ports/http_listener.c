#include "ports/http_listener.h"

#include "ports/descriptors.h"

#include <event2/listener.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

static const struct timeval pause_time = {0, 50000};

static void resume(evutil_socket_t unused, short what, void *acceptor)
{
    if (descriptors_are_left(FOR_HTTP))
        evconnlistener_enable(acceptor);
    else
        event_base_once(evconnlistener_get_base(acceptor), -1, EV_TIMEOUT, resume, acceptor,
                        &pause_time);
}

/* A listener that cannot accept stays readable, so it has to be left alone for a while. */
static void pause_accepting(struct evconnlistener *acceptor, void *unused)
{
    if (event_base_once(evconnlistener_get_base(acceptor), -1, EV_TIMEOUT, resume, acceptor,
                        &pause_time) == 0)
        evconnlistener_disable(acceptor);
}

bool http_listener_open(struct http_listener *listener, struct server *server,
                        struct evhttp *evhttp, const char *text, const char *flag,
                        struct escpos_error *error)
{
    if (!listener_open(&listener->listener, text, flag, error))
        return false;
    const int descriptor = listener->listener.descriptor;
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    struct evhttp_bound_socket *bound = evhttp_accept_socket_with_handle(evhttp, descriptor);
    if (!bound) {
        close(descriptor);
        return failure(error, "out of memory");
    }
    listener->server = server;
    listener->acceptor = evhttp_bound_socket_get_listener(bound);
    evconnlistener_set_error_cb(listener->acceptor, pause_accepting);
    return true;
}

/* libevent discards the whole query for one part that is not KEY=VALUE. */
bool http_read_query(const struct evhttp_request *request, struct evkeyvalq *query)
{
    struct buffer pairs = {0};
    const char *part = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(request));
    while (part && *part) {
        const size_t size = strcspn(part, "&");
        if (*part != '=' && memchr(part, '=', size))
            buffer_printf(&pairs, "%s%.*s", pairs.size ? "&" : "", (int)size, part);
        part += size + (part[size] == '&');
    }
    const bool is_read = evhttp_parse_query_str(buffer_string(&pairs), query) == 0 && !pairs.failed;
    buffer_free(&pairs);
    return is_read;
}

void http_listener_note_client(struct http_listener *listener)
{
    if (descriptors_are_left(FOR_HTTP))
        return;
    if (!listener->has_complained)
        server_say(listener->server,
                   "%s: descriptors are short, so new clients wait; raise `ulimit -n`",
                   listener->listener.name);
    listener->has_complained = true;
    pause_accepting(listener->acceptor, NULL);
}
