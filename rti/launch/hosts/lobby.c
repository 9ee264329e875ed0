#include "launch/hosts/lobby.h"

#include "base/clock.h"
#include "base/file.h"
#include "launch/hosts/invitation.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { SPARE_DESCRIPTORS = 256 };

static const double DYING_SECONDS = 0.25; // a child whose wire has closed is most likely exiting
static const double LEAVING_SECONDS = 5;

static bool invite_in(lobby_t *lobby, const char *folder, identity_t *identity, problem_t *problem)
{
    free(lobby->invitation);
    identity_free(identity);
    lobby->invitation = invitation_path(folder, lobby->options->cluster.job);
    tutti_names_t names = {0};
    for (size_t i = 0; i < lobby->peers.count; i++)
        tutti_names_add(&names, lobby->peers.items[i].name, strlen(lobby->peers.items[i].name));
    const venue_options_t *options = lobby->options;
    bool invited =
        invitation_create(lobby->net, lobby->invitation, &names, identity, problem) &&
        invitation_write(lobby->invitation, INVITATION_HOSTS, (const char *const *)names.list.items,
                         names.list.count, problem) &&
        invitation_write(lobby->invitation, INVITATION_PLUGIN_PATH, options->plugin_folders,
                         options->plugin_folder_count, problem);
    tutti_names_free(&names);
    return invited;
}

// Ranks look in the results folder alone. Others are told where to look, so for them a temporary
// folder will do where the results' disk knows no owners.
static bool invite(lobby_t *lobby, const char *folder, identity_t *identity, problem_t *problem)
{
    if (folder && invite_in(lobby, folder, identity, problem))
        return true;
    if (lobby->options->cluster.size > 0)
        return false;
    if (lobby->invitation)
        invitation_remove(lobby->invitation);
    lobby->scratch = file_make_scratch(problem);
    return lobby->scratch && invite_in(lobby, lobby->scratch, identity, problem);
}

// Each peer takes a descriptor, and the usual limit is 1024.
static void allow_descriptors(size_t peer_count)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur > peer_count + SPARE_DESCRIPTORS)
        return;
    limit.rlim_cur = limit.rlim_max;
    (void)setrlimit(RLIMIT_NOFILE, &limit);
}

// An address that stands for all of this machine's is of no use to a peer.
static char *address_for_peers(const char *listen, uint32_t port)
{
    int length = (int)(strrchr(listen, ':') - listen);
    char name[HOST_NAME_MAX + 1] = "";
    bool is_any =
        strncmp(listen, "0.0.0.0:", length + 1) == 0 || strncmp(listen, "[::]:", length + 1) == 0;
    if (is_any && gethostname(name, sizeof name - 1) == 0)
        return tutti_format("%s:%u", name, port);
    return tutti_format("%.*s:%u", length, listen, port);
}

static bool start_listening(lobby_t *lobby, const identity_t *identity, problem_t *problem)
{
    const venue_options_t *options = lobby->options;
    const char *fallback = options->cluster.spans_nodes ? "[::]:0" : "127.0.0.1:0";
    const char *listen = options->listen ? options->listen : fallback;
    uint32_t port = 0;
    allow_descriptors(lobby->peers.count);
    if (!lobby->net->listen(lobby->hub, listen, identity, &port, problem))
        return false;
    lobby->address = address_for_peers(listen, port);
    return !lobby->invitation || invitation_write(lobby->invitation, INVITATION_ADDRESS,
                                                  (const char *[]){lobby->address}, 1, problem);
}

// A program works in another folder than this process.
static bool locate_keys(lobby_t *lobby, problem_t *problem)
{
    const char *folder = lobby->invitation ? lobby->invitation : lobby->options->keys.folder;
    lobby->keys = folder ? realpath(folder, NULL) : NULL;
    return !folder || lobby->keys ||
           problem_at(
               problem, (place_t){.file = folder},
               "cannot be found (%s); check the path, and that the working folder still exists",
               strerror(errno));
}

bool lobby_open(lobby_t *lobby, const char *folder, const hub_options_t *hub_options,
                problem_t *problem)
{
    const key_files_t *keys = &lobby->options->keys;
    identity_t identity = {0};
    if (lobby->options->interruptible) // the wait may be long, and leaves keys to clear away
        signals_catch_interrupts();
    lobby->hub = lobby->net->open(hub_options);
    bool opened = (keys_are_given(keys) ? keys_read(lobby->net, keys, RTI_NAME, &identity, problem)
                                        : invite(lobby, folder, &identity, problem)) &&
                  start_listening(lobby, &identity, problem);
    identity_free(&identity);
    return opened && locate_keys(lobby, problem);
}

static void release_wire(lobby_t *lobby, peer_t *peer, parting_t parting, const char *why)
{
    if (peer->wire)
        lobby->net->release(peer->wire, parting, why);
    peer->wire = NULL;
}

void lobby_close(lobby_t *lobby, parting_t parting, const char *why)
{
    double deadline = clock_seconds() + (parting == PARTING_DONE ? LEAVING_SECONDS : DYING_SECONDS);
    for (size_t i = 0; i < lobby->callers.count; i++)
        lobby->net->release(lobby->callers.items[i].wire, PARTING_LOST, "the RTI is closing");
    for (size_t i = 0; i < lobby->peers.count; i++) {
        peer_t *peer = &lobby->peers.items[i];
        if (peer->child && !peer->wire)
            lobby_drop(lobby, peer, parting, why);
        release_wire(lobby, peer, parting, why);
    }
    if (lobby->hub)
        lobby->net->close(lobby->hub);
    for (size_t i = 0; i < lobby->peers.count; i++)
        if (lobby->peers.items[i].child)
            child_end(lobby->peers.items[i].child, deadline);
    if (lobby->invitation)
        invitation_remove(lobby->invitation);
    if (lobby->scratch)
        (void)rmdir(lobby->scratch);
    free(lobby->peers.items);
    free(lobby->callers.items);
    free(lobby->address);
    free(lobby->invitation);
    free(lobby->keys);
    free(lobby->scratch);
}

fate_t lobby_drop(lobby_t *lobby, peer_t *peer, parting_t parting, const char *why)
{
    bool is_leaving = peer->wire && lobby->net->closure(peer->wire) != PARTING_NONE;
    release_wire(lobby, peer, parting, why);
    fate_t fate = {0};
    if (peer->child)
        fate = child_end(peer->child, clock_seconds() + (is_leaving ? DYING_SECONDS : 0));
    peer->child = 0;
    if (peer->origin == ORIGIN_RANK)
        peer->origin = ORIGIN_CHILD;
    return fate;
}
