// The results' share of a checkpoint.
#include "results/results.h"

static void pack_member(const member_results_t *member, tutti_buffer_t *packed)
{
    series_pack(&member->series, packed);
    pack_u64(packed, member->warning_count);
    for (size_t i = 0; i < member->warnings.count; i++) {
        pack_u64(packed, (uint64_t)member->warnings.items[i].time);
        pack_text(packed, member->warnings.items[i].text);
    }
}

static bool unpack_member(member_results_t *member, unpacker_t *packed, problem_t *problem)
{
    if (!series_unpack(&member->series, packed, problem))
        return false;
    member->warning_count = unpack_u64(packed);
    for (uint64_t i = 0; i < member->warning_count && i < MOST_WARNINGS_KEPT; i++) {
        tutti_time_t time = (tutti_time_t)unpack_u64(packed);
        *TUTTI_APPEND(&member->warnings) = (warning_t){time, tutti_strdup(unpack_text(packed))};
        packed->failed |= time < 0;
    }
    return true;
}

bool results_save(results_t *results, tutti_buffer_t *packed, problem_t *problem)
{
    journal_mark_t mark;
    if (!journal_commit(results->journal, &mark, problem))
        return false;
    pack_u64(packed, mark.size);
    tutti_buffer_add(packed, mark.digest.hex, sizeof mark.digest.hex);
    for (uint32_t i = 0; i < results->federation->member_count; i++)
        pack_member(&results->members[i], packed);
    size_t waiting = pack_open(packed);
    trace_pack(&results->trace, packed);
    pack_close(packed, waiting);
    return true;
}

// Only lines of the trace wait: any other record could add to the output a second time.
static bool are_waiting_records(tutti_bytes_t records)
{
    unpacker_t unpacker = unpacker_of(records);
    record_t record;
    while (record_unpack(&unpacker, &record))
        if (record.kind != RECORD_TRACE)
            return false;
    return !unpacker.failed;
}

bool results_restore(results_t *results, tutti_bytes_t packed, problem_t *problem)
{
    unpacker_t unpacker = unpacker_of(packed);
    journal_mark_t mark = {.size = unpack_u64(&unpacker)};
    unpack_raw(&unpacker, mark.digest.hex, sizeof mark.digest.hex);
    for (uint32_t i = 0; i < results->federation->member_count; i++)
        if (!unpack_member(&results->members[i], &unpacker, problem))
            return false;
    tutti_bytes_t waiting = unpack_bytes(&unpacker);
    if (unpacker.failed || unpacker.remaining > 0 || !are_waiting_records(waiting))
        return problem_set(problem, STATUS_FAILED, "its results do not fit the federates");
    return journal_rewind(results->journal, mark, problem) &&
           results_take(results, waiting, (stamp_t){0}, problem);
}
