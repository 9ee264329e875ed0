// Saves and restores a machine. One function serves both ways; a transaction is named by its index
// in the pool, and an entity by its slot. So the saved form includes the numbers of place_t and
// kind_t, and the order in which reading a source gives out slots.
#include "internal.h"

// A number below `limit`. One that is not fails the stream and reads as 0.
static uint32_t transfer_below(tutti_stream_t *stream, uint32_t value, size_t limit)
{
    TUTTI_TRANSFER(stream, value);
    if (value < limit)
        return value;
    stream->failed = true;
    return 0;
}

static void transfer_flag(tutti_stream_t *stream, bool *flag)
{
    *flag = transfer_below(stream, *flag, 2);
}

// Transfers the length of one of the kit's arrays, and makes room for its items.
#define TRANSFER_LENGTH(stream, array)                                                             \
    ((array)->count = tutti_transfer_count(stream, (array)->count, sizeof(uint32_t)),              \
     TUTTI_RESERVE(array, (array)->count))

// ---- Transactions

// NULL stays NULL.
static transaction_t *transfer_reference(machine_t *machine, tutti_stream_t *stream,
                                         const transaction_t *transaction)
{
    uint32_t code = transaction ? transaction->index + 1 : 0;
    code = transfer_below(stream, code, machine->pool.count + 1);
    return code ? machine->pool.items[code - 1] : NULL;
}

// The next on a list. Each transaction is on one list alone, the one that its place names.
static transaction_t *transfer_member(machine_t *machine, tutti_stream_t *stream,
                                      const transaction_t *transaction, place_t place)
{
    transaction_t *member = transfer_reference(machine, stream, transaction);
    if (member && (member->place != place || (stream->reading && member->position != UINT32_MAX)))
        stream->failed = true;
    if (member && stream->reading)
        member->position = 0;
    return stream->failed ? NULL : member;
}

static void transfer_lists(tutti_stream_t *stream, transaction_t *transaction)
{
    TRANSFER_LENGTH(stream, &transaction->parameters);
    for (size_t i = 0; i < transaction->parameters.count; i++) {
        TUTTI_TRANSFER(stream, transaction->parameters.items[i].number);
        TUTTI_TRANSFER(stream, transaction->parameters.items[i].value);
    }
    TRANSFER_LENGTH(stream, &transaction->stays);
    for (size_t i = 0; i < transaction->stays.count; i++) {
        TUTTI_TRANSFER(stream, transaction->stays.items[i].queue);
        TUTTI_TRANSFER(stream, transaction->stays.items[i].since);
    }
}

static void transfer_transaction(machine_t *machine, tutti_stream_t *stream,
                                 transaction_t *transaction)
{
    size_t locations = machine->setup.program->blocks.count;
    transaction->place = transfer_below(stream, transaction->place, PLACE_COUNT);
    if (transaction->place == PLACE_FREE)
        return;
    transaction->block = transfer_below(stream, transaction->block, locations);
    transaction->next = transfer_below(stream, transaction->next, locations);
    TUTTI_TRANSFER(stream, transaction->priority);
    TUTTI_TRANSFER(stream, transaction->key);
    TUTTI_TRANSFER(stream, transaction->number);
    TUTTI_TRANSFER(stream, transaction->family);
    TUTTI_TRANSFER(stream, transaction->mark);
    TUTTI_TRANSFER(stream, transaction->time);
    TUTTI_TRANSFER(stream, transaction->ticket);
    TUTTI_TRANSFER(stream, transaction->wanted);
    TUTTI_TRANSFER(stream, transaction->claims);
    TUTTI_TRANSFER(stream, transaction->interruptions);
    transfer_flag(stream, &transaction->delayed);
    transfer_flag(stream, &transaction->choosing);
    transfer_lists(stream, transaction);
}

static void transfer_pool(machine_t *machine, tutti_stream_t *stream)
{
    size_t count = tutti_transfer_count(stream, machine->pool.count, sizeof(uint32_t));
    for (size_t i = 0; i < count && !stream->failed; i++) {
        transaction_t *transaction = stream->reading ? grow_pool(machine) : machine->pool.items[i];
        transfer_transaction(machine, stream, transaction);
        if (stream->reading)
            transaction->position = UINT32_MAX; // until it turns up on a list
        if (stream->reading && transaction->place == PLACE_FREE)
            recycle(machine, transaction);
    }
}

// ---- Chains

static void transfer_chain(machine_t *machine, tutti_stream_t *stream, chain_t *chain,
                           place_t place, entity_t *host)
{
    transaction_t *member = transfer_member(machine, stream, chain->first, place);
    while (member) {
        member->host = host;
        if (stream->reading)
            chain_insert(chain, member, member->key, BEHIND_PEERS);
        member = transfer_member(machine, stream, member->behind, place);
    }
}

static void transfer_future(machine_t *machine, tutti_stream_t *stream)
{
    future_t *future = &machine->future;
    TUTTI_TRANSFER(stream, future->joined);
    TRANSFER_LENGTH(stream, &future->heap);
    for (size_t i = 0; i < future->heap.count; i++) {
        due_t *due = &future->heap.items[i];
        TUTTI_TRANSFER(stream, due->order);
        due->transaction = transfer_member(machine, stream,
                                           stream->reading ? NULL : due->transaction, PLACE_FUTURE);
        if (!due->transaction) {
            stream->failed = true;
            return;
        }
        due->time = due->transaction->time;
        due->transaction->position = (uint32_t)i;
    }
}

static void transfer_retries(machine_t *machine, tutti_stream_t *stream, entity_t *entity)
{
    TRANSFER_LENGTH(stream, &entity->retries);
    for (size_t i = 0; i < entity->retries.count; i++) {
        retry_t *retry = &entity->retries.items[i];
        TUTTI_TRANSFER(stream, retry->ticket);
        retry->transaction =
            transfer_reference(machine, stream, stream->reading ? NULL : retry->transaction);
        stream->failed |= !retry->transaction;
    }
}

static void transfer_claim(machine_t *machine, tutti_stream_t *stream, claim_t *claim)
{
    if (stream->reading)
        *claim = (claim_t){0};
    claim->transaction = transfer_reference(machine, stream, claim->transaction);
    transfer_flag(stream, &claim->by_preempting);
}

// ---- Entities

static void transfer_facility(machine_t *machine, tutti_stream_t *stream, entity_t *facility)
{
    transfer_claim(machine, stream, &facility->owner);
    transfer_chain(machine, stream, &facility->pending, PLACE_PENDING, facility);
    TRANSFER_LENGTH(stream, &facility->interrupted);
    for (size_t i = 0; i < facility->interrupted.count; i++) {
        transfer_claim(machine, stream, &facility->interrupted.items[i]);
        stream->failed |= !facility->interrupted.items[i].transaction;
    }
}

static void transfer_entity(machine_t *machine, tutti_stream_t *stream, entity_t *entity)
{
    TUTTI_TRANSFER(stream, entity->content);
    TUTTI_TRANSFER(stream, entity->entries);
    TUTTI_TRANSFER(stream, entity->maximum);
    TUTTI_TRANSFER(stream, entity->area);
    TUTTI_TRANSFER(stream, entity->changed_at);
    TUTTI_TRANSFER(stream, entity->value);
    TUTTI_TRANSFER(stream, entity->zero_entries);
    TUTTI_TRANSFER(stream, entity->squares);
    TUTTI_TRANSFER(stream, entity->random.position);
    transfer_flag(stream, &entity->warned);
    transfer_chain(machine, stream, &entity->waiting, PLACE_WAITING, entity);
    transfer_retries(machine, stream, entity);
    if (entity->kind == KIND_FACILITY)
        transfer_facility(machine, stream, entity);
    if (entity->kind == KIND_TABLE)
        tutti_transfer(stream, entity->classes, (size_t)entity->capacity * sizeof *entity->classes);
}

// The program brings its own entities. Those that the run made are named first.
static void transfer_entities(machine_t *machine, tutti_stream_t *stream)
{
    size_t defined = machine->setup.program->definitions.count;
    size_t made = tutti_transfer_count(stream, machine->entities.count - defined, sizeof(int64_t));
    for (size_t slot = defined; slot < defined + made; slot++) {
        const entity_t *entity = stream->reading ? &(entity_t){0} : machine->entities.items[slot];
        kind_t kind = transfer_below(stream, entity->kind, KIND_STORAGE);
        int64_t number = entity->number;
        TUTTI_TRANSFER(stream, number);
        if (stream->reading)
            add_entity(machine, kind, number);
    }
    for (size_t slot = 0; slot < machine->entities.count && !stream->failed; slot++)
        transfer_entity(machine, stream, machine->entities.items[slot]);
}

void machine_transfer(machine_t *machine, tutti_stream_t *stream)
{
    size_t starts = machine->setup.program->starts.count;
    TUTTI_TRANSFER(stream, machine->clock);
    TUTTI_TRANSFER(stream, machine->transactions_made);
    TUTTI_TRANSFER(stream, machine->tickets);
    TUTTI_TRANSFER(stream, machine->sent);
    TUTTI_TRANSFER(stream, machine->received);
    TUTTI_TRANSFER(stream, machine->start_count);
    TUTTI_TRANSFER(stream, machine->steps);
    machine->starts_begun = transfer_below(stream, machine->starts_begun, starts + 1);
    transfer_flag(stream, &machine->stopped);
    transfer_pool(machine, stream);
    transfer_chain(machine, stream, &machine->current, PLACE_CURRENT, NULL);
    transfer_future(machine, stream);
    transfer_entities(machine, stream);
}
