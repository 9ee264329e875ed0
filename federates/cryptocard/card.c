#include "card.h"

#include <inttypes.h>
#include <stdlib.h>
#include <tutti/kit/number.h>

// A timer's key is the index of its domain or packet. Checkpoints hold the tags: add at the end.
enum { TIMER_DEPARTURE, TIMER_HOST_POLL, TIMER_SERVED, TIMER_RETURN_POLL };

static void push(card_t *card, queue_t *queue, uint32_t packet)
{
    if (queue->length++ == 0)
        queue->head = packet;
    else
        card->packets.items[queue->tail].next = packet;
    queue->tail = packet;
}

static uint32_t pop(card_t *card, queue_t *queue)
{
    uint32_t packet = queue->head;
    queue->head = card->packets.items[packet].next;
    queue->length--;
    return packet;
}

static uint32_t new_packet(card_t *card)
{
    if (card->spare.length > 0)
        return pop(card, &card->spare);
    *TUTTI_APPEND(&card->packets) = (packet_t){0};
    return (uint32_t)card->packets.count - 1;
}

// A draw may lie beyond the end of time; then nothing ever happens.
static void set_timer(tutti_t *self, tutti_time_t delay, uint32_t tag, uint32_t index)
{
    if (time_after(self->now, delay) != TUTTI_NEVER)
        tutti_schedule(self, self->entity, delay, tag, index, NULL, 0);
}

// ---- Measuring

static bool is_warm(const tutti_t *self)
{
    const config_t *config = self->config;
    return self->now >= config->warmup;
}

static void observe(tutti_t *self, estimate_t estimate, double sum, size_t count)
{
    card_t *card = self->state;
    if (is_warm(self))
        mean_add(&card->means[estimate], sum, (double)count);
}

static void observe_ages(tutti_t *self, estimate_t estimate, const tasks_t *tasks)
{
    double nanoseconds = 0;
    for (size_t i = 0; i < tasks->count; i++)
        nanoseconds += (double)(self->now - tasks->items[i].arrival);
    observe(self, estimate, nanoseconds / TUTTI_SECOND, tasks->count);
}

void card_add_busy_time(const tutti_t *self, mean_t *utilisation)
{
    const card_t *card = self->state;
    const config_t *config = self->config;
    tutti_time_t from = card->busy_since > config->warmup ? card->busy_since : config->warmup;
    double span = (double)(self->now - from);
    if (span > 0)
        mean_add(utilisation, span * card->busy_units, span * (double)config->units);
}

static void set_busy_units(tutti_t *self, uint32_t busy_units)
{
    card_t *card = self->state;
    card_add_busy_time(self, &card->means[MEAN_UTILISATION]);
    card->busy_units = busy_units;
    card->busy_since = self->now;
}

// ---- The end of a packet's way

static void answer_and_recycle(tutti_t *self, uint32_t packet, uint32_t port)
{
    card_t *card = self->state;
    const tasks_t *tasks = &card->packets.items[packet].tasks;
    for (size_t i = 0; i < tasks->count; i++) {
        const task_t *task = &tasks->items[i];
        if (task->requested)
            tutti_send(self, port, &(answer_t){task->id, self->now - task->arrival});
    }
    push(card, &card->spare, packet);
}

static void reject(tutti_t *self, uint32_t packet)
{
    card_t *card = self->state;
    card->rejected += (int64_t)card->packets.items[packet].tasks.count;
    answer_and_recycle(self, packet, PORT_REJECTED);
}

static void complete(tutti_t *self, uint32_t packet)
{
    card_t *card = self->state;
    const tasks_t *tasks = &card->packets.items[packet].tasks;
    card->completed += (int64_t)tasks->count;
    observe_ages(self, MEAN_RESPONSE, tasks);
    if (is_warm(self))
        for (size_t i = 0; i < tasks->count; i++)
            histogram_add(&card->responses, self->now - tasks->items[i].arrival);
    answer_and_recycle(self, packet, PORT_DONE);
}

// ---- The stages

static stage_t last_stage(const tutti_t *self)
{
    const setup_t *setup = self->shared;
    return setup->return_path.host_queue ? STAGE_RETURN : STAGE_CARD;
}

// Queues the packet at a stage, or else rejects it and returns false.
static bool admit(tutti_t *self, stage_t stage, uint32_t packet, int64_t room)
{
    card_t *card = self->state;
    queue_t *waiting = &card->stations[stage].waiting;
    bool full = waiting->length >= room;
    observe(self, MEAN_BLOCKING + stage, full, 1);
    if (full || stage == last_stage(self))
        observe(self, MEAN_REJECTION, full, 1);
    if (full) {
        reject(self, packet);
        return false;
    }
    card->packets.items[packet].entered = self->now;
    push(card, waiting, packet);
    return true;
}

static void leave(tutti_t *self, stage_t stage, uint32_t packet)
{
    card_t *card = self->state;
    tutti_time_t sojourn = self->now - card->packets.items[packet].entered;
    observe(self, MEAN_SOJOURN + stage, tutti_to_seconds(sojourn), 1);
}

static host_config_t fifo_config(const tutti_t *self, stage_t stage)
{
    const config_t *config = self->config;
    const setup_t *setup = self->shared;
    if (stage == STAGE_RETURN)
        return setup->return_path;
    return (host_config_t){config->host_queue, config->read_rate};
}

// Exponential intervals have no memory, so the polls of an empty FIFO need not be simulated.
static void await_poll(tutti_t *self, stage_t stage)
{
    card_t *card = self->state;
    double seconds = tutti_exponential(self, &card->stations[stage].random,
                                       1 / fifo_config(self, stage).read_rate);
    set_timer(self, tutti_from_seconds(seconds),
              stage == STAGE_HOST ? TIMER_HOST_POLL : TIMER_RETURN_POLL, 0);
}

static void enter_fifo(tutti_t *self, stage_t stage, uint32_t packet)
{
    card_t *card = self->state;
    if (admit(self, stage, packet, fifo_config(self, stage).host_queue) &&
        card->stations[stage].waiting.length == 1)
        await_poll(self, stage);
}

static uint32_t read_fifo(tutti_t *self, stage_t stage)
{
    card_t *card = self->state;
    queue_t *waiting = &card->stations[stage].waiting;
    uint32_t packet = pop(card, waiting);
    leave(self, stage, packet);
    if (waiting->length > 0)
        await_poll(self, stage);
    return packet;
}

static tutti_time_t draw_work(tutti_t *self, const packet_t *packet)
{
    card_t *card = self->state;
    const config_t *config = self->config;
    tutti_random_t *random = &card->stations[STAGE_CARD].random;
    const tutti_distribution_t *task_time = &card->domains[packet->domain].group->task_time;
    tutti_time_t work = tutti_draw_delay(self, random, &config->service);
    if (task_time->law != TUTTI_CONSTANT || task_time->shift != 0)
        for (size_t i = 0; i < packet->tasks.count; i++)
            work = time_after(work, tutti_draw_delay(self, random, task_time));
    return work;
}

static void serve_next(tutti_t *self)
{
    card_t *card = self->state;
    uint32_t index = pop(card, &card->stations[STAGE_CARD].waiting);
    const packet_t *packet = &card->packets.items[index];
    tutti_time_t work = draw_work(self, packet);
    observe(self, MEAN_TASK_COST, tutti_to_seconds(work), packet->tasks.count);
    set_timer(self, work, TIMER_SERVED, index);
}

static void enter_card(tutti_t *self, uint32_t packet)
{
    card_t *card = self->state;
    const config_t *config = self->config;
    if (admit(self, STAGE_CARD, packet, config->capacity - card->busy_units) &&
        card->busy_units < config->units) {
        set_busy_units(self, card->busy_units + 1);
        serve_next(self);
    }
}

static void leave_card(tutti_t *self, uint32_t packet)
{
    card_t *card = self->state;
    leave(self, STAGE_CARD, packet);
    if (card->stations[STAGE_CARD].waiting.length > 0)
        serve_next(self);
    else
        set_busy_units(self, card->busy_units - 1);

    if (last_stage(self) == STAGE_RETURN)
        enter_fifo(self, STAGE_RETURN, packet);
    else
        complete(self, packet);
}

// ---- The domains

static void depart(tutti_t *self, uint32_t domain)
{
    card_t *card = self->state;
    uint32_t index = new_packet(card);
    packet_t *packet = &card->packets.items[index];
    packet->domain = domain;
    domain_take_packet(&card->domains[domain], self->now, &packet->tasks);
    card->departed += (int64_t)packet->tasks.count;
    observe_ages(self, MEAN_BATCH_WAIT, &packet->tasks);
    enter_fifo(self, STAGE_HOST, index);
}

// Sends off the packets that are due. An alarm that is too early is left to ring: timers cannot be
// cancelled, and one for each request would pile up.
static void attend(tutti_t *self, uint32_t index)
{
    card_t *card = self->state;
    domain_t *domain = &card->domains[index];
    tutti_time_t departure;
    while ((departure = domain_departure(self, domain)) <= self->now)
        depart(self, index);
    if (departure < domain->alarm) {
        domain->alarm = departure;
        set_timer(self, departure - self->now, TIMER_DEPARTURE, index);
    }
}

static void ring_alarm(tutti_t *self, uint32_t index)
{
    card_t *card = self->state;
    if (card->domains[index].alarm != self->now)
        return;
    card->domains[index].alarm = TUTTI_NEVER;
    attend(self, index);
}

// ---- Callbacks

// Each stage and domain has a stream of its own, so that two cards of unlike size can be compared
// on the very same tasks.
void card_create(tutti_t *self)
{
    card_t *card = self->state;
    const setup_t *setup = self->shared;
    uint64_t stream = 0;
    for (stage_t stage = 0; stage < STAGE_COUNT; stage++)
        card->stations[stage].random.id = stream++;

    card->domains = tutti_allocate(self, setup->domain_count, sizeof *card->domains);
    domain_t *domain = card->domains;
    for (const group_t *group = setup->groups; group < setup->groups + setup->group_count; group++)
        for (int64_t i = 0; i < group->count; i++)
            *domain++ = (domain_t){.group = group, .alarm = TUTTI_NEVER, .random.id = stream++};
}

void card_start(tutti_t *self)
{
    const config_t *config = self->config;
    const setup_t *setup = self->shared;
    if (config->warmup > 0 && config->warmup >= self->end)
        tutti_warn(self, "the warmup of %s lasts the whole run, so nothing is measured; shorten it",
                   tutti_show_time(config->warmup).text);
    if (config->units > config->capacity)
        tutti_warn(self, "only %" PRId64 " of the %" PRId64 " units can be busy; raise capacity",
                   config->capacity, config->units);
    for (uint32_t domain = 0; domain < setup->domain_count; domain++)
        attend(self, domain);
}

void card_message(tutti_t *self, const tutti_message_t *message)
{
    card_t *card = self->state;
    const setup_t *setup = self->shared;
    const request_t *request = message->data;
    if ((uint64_t)request->domain >= setup->domain_count) {
        tutti_fail(self,
                   "request %" PRId64 " from %s is for domain %" PRId64 ", but the domains are 0 "
                   "to %zu; name one of those, or add to \"domains\"",
                   request->id, message->sender, request->domain, setup->domain_count - 1);
        return;
    }
    domain_add_request(&card->domains[request->domain], self->now, request->id);
    attend(self, (uint32_t)request->domain);
}

void card_timer(tutti_t *self, const tutti_timer_t *timer)
{
    switch (timer->tag) {
    case TIMER_DEPARTURE:
        ring_alarm(self, (uint32_t)timer->key);
        break;
    case TIMER_HOST_POLL:
        enter_card(self, read_fifo(self, STAGE_HOST));
        break;
    case TIMER_SERVED:
        leave_card(self, (uint32_t)timer->key);
        break;
    case TIMER_RETURN_POLL:
        complete(self, read_fifo(self, STAGE_RETURN));
        break;
    }
}

void card_destroy(tutti_t *self)
{
    card_t *card = self->state;
    const setup_t *setup = self->shared;
    for (size_t i = 0; i < setup->domain_count; i++)
        free(card->domains[i].tasks.items);
    for (size_t i = 0; i < card->packets.count; i++)
        free(card->packets.items[i].tasks.items);
    free(card->packets.items);
}
