#include "net/page_server.h"

#include <arpa/inet.h>
#include <errno.h>
#include <microhttpd.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/buffer.h>
#include <tutti/kit/memory.h>
#include <unistd.h>

enum { MOST_CONNECTIONS = 64, IDLE_SECONDS = 30 };

struct page_server {
    struct MHD_Daemon *daemon;
    tutti_buffer_t page;
    pthread_mutex_t lock; // guards the rest
    tutti_buffer_t json;
    uint64_t requests;
};

// A page from elsewhere can point its own name at 127.0.0.1, but cannot forge the Host header. Any
// port passes, since a tunnel may have another.
static bool names_loopback(const char *host)
{
    static const char *const NAMES[] = {"127.0.0.1", "localhost", "[::1]"};
    for (size_t i = 0; host && i < TUTTI_COUNT(NAMES); i++) {
        size_t length = strlen(NAMES[i]);
        if (strncasecmp(host, NAMES[i], length) != 0)
            continue;
        const char *rest = host + length;
        return *rest == '\0' || (*rest == ':' && rest[1 + strspn(rest + 1, "0123456789")] == '\0');
    }
    return false;
}

static enum MHD_Result reply(struct MHD_Connection *connection, unsigned status, const char *type,
                             const char *body, size_t size)
{
    struct MHD_Response *response =
        MHD_create_response_from_buffer(size, (void *)body, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Cross-Origin-Resource-Policy", "same-origin");
    enum MHD_Result queued = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return queued;
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned status, const char *why)
{
    return reply(connection, status, "text/plain; charset=utf-8", why, strlen(why));
}

static enum MHD_Result reply_with_data(page_server_t *server, struct MHD_Connection *connection)
{
    pthread_mutex_lock(&server->lock);
    server->requests++;
    enum MHD_Result queued =
        reply(connection, MHD_HTTP_OK, "application/json", server->json.data, server->json.size);
    pthread_mutex_unlock(&server->lock);
    return queued;
}

// NOLINTBEGIN(readability-non-const-parameter): the signature is libmicrohttpd's
static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **request)
// NOLINTEND(readability-non-const-parameter)
{
    (void)version, (void)upload, (void)upload_size, (void)request;
    page_server_t *server = context;
    if (!names_loopback(MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host")))
        return refuse(connection, MHD_HTTP_FORBIDDEN,
                      "Open this page as 127.0.0.1 or localhost.\n");
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
        return refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "This page is read-only.\n");
    if (strcmp(path, "/data.json") == 0)
        return reply_with_data(server, connection);
    if (strcmp(path, "/") != 0)
        return refuse(connection, MHD_HTTP_NOT_FOUND, "The page is at /.\n");
    return reply(connection, MHD_HTTP_OK, "text/html; charset=utf-8", server->page.data,
                 server->page.size);
}

// Made here, since libmicrohttpd does not tell why a port cannot be had. -1 on failure.
static int listen_on_loopback(uint16_t *port, problem_t *problem)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(*port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 &&
        setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, (struct sockaddr *)&address, size) == 0 &&
        listen(listener, MOST_CONNECTIONS) == 0 &&
        getsockname(listener, (struct sockaddr *)&address, &size) == 0) {
        *port = ntohs(address.sin_port);
        return listener;
    }
    problem_set(problem, STATUS_FAILED,
                "--serve: cannot listen on port %u (%s); give another, or none to take any", *port,
                strerror(errno));
    if (listener >= 0)
        (void)close(listener);
    return -1;
}

static void stop(page_server_t *server)
{
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    pthread_mutex_destroy(&server->lock);
    tutti_buffer_free(&server->page);
    tutti_buffer_free(&server->json);
    free(server);
}

static bool start(tutti_bytes_t page, uint16_t *port, page_server_t **started, problem_t *problem)
{
    int listener = listen_on_loopback(port, problem);
    if (listener < 0)
        return false;
    page_server_t *server = tutti_calloc(1, sizeof *server);
    pthread_mutex_init(&server->lock, NULL);
    tutti_buffer_add(&server->page, page.data, page.size);
    tutti_buffer_add_text(&server->json, "null");
    server->daemon = MHD_start_daemon(
        MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, answer, server,
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    // The listener is libmicrohttpd's now. Only some of its failures close it, so it is left alone.
    if (!server->daemon) {
        stop(server);
        return problem_set(problem, STATUS_FAILED,
                           "--serve: the web server does not start; run without it");
    }
    *started = server;
    return true;
}

static void publish(page_server_t *server, tutti_bytes_t json)
{
    pthread_mutex_lock(&server->lock);
    server->json.size = 0;
    tutti_buffer_add(&server->json, json.data, json.size);
    pthread_mutex_unlock(&server->lock);
}

static uint64_t requests(page_server_t *server)
{
    pthread_mutex_lock(&server->lock);
    uint64_t count = server->requests;
    pthread_mutex_unlock(&server->lock);
    return count;
}

__attribute__((visibility("default")))
const page_serving_t tutti_page_serving = {TUTTI_VERSION, start, publish, requests, stop};
