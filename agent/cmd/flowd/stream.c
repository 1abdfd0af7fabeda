// SPDX-License-Identifier: GPL-2.0
/*
 * libfixbuf writes into our memory and not to a socket of its own, as the
 * journal has to know which records are in which message, and which have left.
 */
#include "agent/cmd/flowd/stream.h"

#include <fixbuf/public.h>
#include <net/if.h>
#include <stdlib.h>

#include "agent/cmd/flowd/netflow9.h"
#include "agent/cmd/flowd/origins.h"
#include "agent/cmd/flowd/vrfs.h"
#include "agent/lib/dict.h"

#define MESSAGE_HEADER_LEN 16
#define SET_HEADER_LEN 4
#define TEMPLATE_HEADER_LEN 6
#define FIELD_LEN_MAX 8
#define FIRST_TEMPLATE 256
#define SAMPLERS_MAX 255

struct template
{
	uint16_t id, len; /* Of the set that defines it, at most. */
	bool has_scope;
	bool is_stale; /* The collector may not have it. */
};

struct stream {
	struct stream_config config;
	fbSession_t *session;
	fbExporter_t *exporter;
	fBuf_t *buf;
	size_t used; /* No less than the length of the open message, or 0. */
	uint16_t open_set; /* Its template, or 0. */
	uint16_t count; /* Its records or templates. */
	struct report_totals totals;
	struct netflow9 netflow9;

	struct ler_dict templates; /* By their elements. */
	struct ler_dict named; /* Interfaces, by index. */
	struct ler_dict named_vrfs; /* By table. */
	uint32_t rate[SAMPLERS_MAX]; /* By sampler, less one. */
	unsigned int rates_seen;
	uint8_t message[STREAM_MESSAGE_MAX];
};

/* It learns the private elements, so threads cannot share it. */
static fbInfoModel_t *model(void)
{
	static _Thread_local fbInfoModel_t *shared;

	if (!shared)
		shared = fbInfoModelAlloc();
	return shared;
}

static int fixbuf_failed(struct stream *stream, GError *error)
{
	ler_fail(stream->config.err, 0, "cannot encode IPFIX: %s",
		 error ? error->message : "no reason given");
	g_clear_error(&error);
	return -EINVAL;
}

struct stream *stream_new(const struct stream_config *config)
{
	struct stream *stream = calloc(1, sizeof(*stream));

	if (!stream) {
		ler_no_memory(config->err);
		return NULL;
	}
	stream->config = *config;
	netflow9_start(&stream->netflow9);
	stream->session = fbSessionAlloc(model());
	fbSessionSetDomain(stream->session, config->domain);
	stream->exporter =
		fbExporterAllocBuffer(stream->message, config->message_size);
	stream->buf = fBufAllocForExport(stream->session, stream->exporter);
	fBufSetAutomaticMode(stream->buf, false);
	return stream;
}

void stream_free(struct stream *stream)
{
	if (!stream)
		return;
	fBufFree(stream->buf);
	ler_dict_free(&stream->templates);
	ler_dict_free(&stream->named);
	ler_dict_free(&stream->named_vrfs);
	free(stream);
}

int stream_flush(struct stream *stream)
{
	const uint8_t *message = stream->message;
	uint8_t packet[STREAM_MESSAGE_MAX];
	GError *error = NULL;
	size_t len;

	if (!stream->used)
		return 0;
	if (!fBufEmit(stream->buf, &error))
		return fixbuf_failed(stream, error);
	len = fbExporterGetMsgLen(stream->exporter);
	if (stream->config.netflow9) {
		len = netflow9_rewrite(&stream->netflow9, packet, message, len,
				       stream->count);
		message = packet;
	}
	stream->used = stream->open_set = stream->count = 0;
	stream->totals.messages++;
	stream->totals.octets += len;
	return stream->config.send(message, len, stream->config.data);
}

/*
 * Left to find a message full, libfixbuf would end it with an empty set. It
 * never mixes templates, for which @set is 0, with records.
 */
static int make_room(struct stream *stream, uint16_t set, size_t len)
{
	bool same_set = set && set == stream->open_set;
	bool v9 = stream->config.netflow9;
	size_t set_len = SET_HEADER_LEN + (v9 ? NETFLOW9_SET_EXTRA : 0);
	int ret = 0;

	if (!set != !stream->open_set ||
	    stream->used + len + (same_set ? 0 : set_len) >
		    stream->config.message_size)
		ret = stream_flush(stream);
	if (!stream->used)
		stream->used =
			MESSAGE_HEADER_LEN + (v9 ? NETFLOW9_HEADER_EXTRA : 0);
	stream->used += len + (set && set == stream->open_set ? 0 : set_len);
	stream->count++;
	stream->open_set = set;
	return ret;
}

/* libfixbuf refuses once at each such change, even with no message open. */
static bool try_again(GError **error)
{
	if (!g_error_matches(*error, FB_ERROR_DOMAIN, FB_ERROR_EOM))
		return false;
	g_clear_error(error);
	return true;
}

#define INSIST(call, error) ((call) || (try_again(error) && (call)))

static fbTemplate_t *build_template(const struct record *record, GError **error)
{
	fbTemplate_t *tmpl = fbTemplateAlloc(model());

	for (unsigned int i = 0; i < record->count; i++) {
		const struct record_element *element = &record->element[i];
		fbInfoElement_t wanted = { .ent = element->enterprise,
					   .num = element->id,
					   .len = element->len };

		if (!fbTemplateAppend(tmpl, &wanted, error)) {
			fbTemplateFreeUnused(tmpl);
			return NULL;
		}
	}
	if (record->scopes)
		fbTemplateSetOptionsScope(tmpl, record->scopes);
	return tmpl;
}

static int define(struct stream *stream, const struct record *record,
		  struct template *template)
{
	size_t id = FIRST_TEMPLATE + stream->templates.count - 1;
	GError *error = NULL;
	fbTemplate_t *tmpl;
	int ret;

	if (id > UINT16_MAX)
		return ler_fail(stream->config.err, -ENOSPC,
				"the session has run out of template numbers");
	template->id = id;
	template->has_scope = record->scopes;
	template->len = TEMPLATE_HEADER_LEN + FIELD_LEN_MAX * record->count;
	ret = make_room(stream, 0, template->len);
	if (ret)
		return ret;
	tmpl = build_template(record, &error);
	if (!tmpl ||
	    !fbSessionAddTemplate(stream->session, true, id, tmpl, &error) ||
	    !INSIST(fbSessionAddTemplate(stream->session, false, id, tmpl,
					 &error),
		    &error))
		return fixbuf_failed(stream, error);
	return 0;
}

static int repeat(struct stream *stream, struct template *template)
{
	int ret = make_room(stream, 0, template->len);
	GError *error = NULL;

	template->is_stale = false;
	if (!ret && !INSIST(fbSessionExportTemplate(stream->session,
						    template->id, &error),
			    &error))
		return fixbuf_failed(stream, error);
	return ret;
}

/* Returns the number of the template of @record, which has then been sent. */
static int introduce(struct stream *stream, const struct record *record)
{
	struct template *template;
	int ret = 0;

	template = ler_dict_obtain(&stream->templates, record->element,
				   record->count * sizeof(record->element[0]),
				   sizeof(*template));
	if (!template)
		return ler_no_memory(stream->config.err);
	if (!template->id)
		ret = define(stream, record, template);
	else if (template->is_stale)
		ret = repeat(stream, template);
	return ret ?: template->id;
}

static int append(struct stream *stream, struct record *record)
{
	int id = introduce(stream, record);
	int ret = id < 0 ? id : make_room(stream, id, record->len);
	GError *error = NULL;

	if (ret)
		return ret;
	if (!fBufSetInternalTemplate(stream->buf, id, &error) ||
	    !fBufSetExportTemplate(stream->buf, id, &error) ||
	    !INSIST(fBufAppend(stream->buf, record->data, record->len, &error),
		    &error))
		return fixbuf_failed(stream, error);
	return 0;
}

static int announce_sampler(struct stream *stream, unsigned int place)
{
	struct record record;

	record_sampler(&record, stream->config.domain, place + 1,
		       stream->rate[place]);
	return append(stream, &record);
}

/* Returns the sampler that has @rate. The oldest is redefined if need be. */
static int find_sampler(struct stream *stream, uint32_t rate)
{
	unsigned int place = 0;

	while (place < SAMPLERS_MAX && stream->rate[place] != rate)
		place++;
	if (place < SAMPLERS_MAX)
		return (int)place + 1;
	place = stream->rates_seen++ % SAMPLERS_MAX;
	stream->rate[place] = rate;
	return announce_sampler(stream, place) ?: (int)place + 1;
}

static int name_interface(struct stream *stream, const struct ler_flow_key *key)
{
	uint32_t index = key ? rtfm_number(key->value, key->len) : 0;
	struct record named, described;
	char name[IF_NAMESIZE];

	if (!index || ler_dict_find(&stream->named, &index, sizeof(index)))
		return 0;
	if (!ler_dict_obtain(&stream->named, &index, sizeof(index), 0))
		return ler_no_memory(stream->config.err);
	if (!if_indextoname(index, name))
		return 0;
	record_interface(&named, index, name);
	report_interface(&described, index, &named);
	return append(stream, &named) ?: append(stream, &described);
}

static int name_vrf(struct stream *stream, const struct ler_flow_key *key)
{
	uint32_t table = key ? rtfm_number(key->value, key->len) : 0;
	char name[IF_NAMESIZE];
	struct record named;

	if (!table || ler_dict_find(&stream->named_vrfs, &table, sizeof(table)))
		return 0;
	if (!ler_dict_obtain(&stream->named_vrfs, &table, sizeof(table), 0))
		return ler_no_memory(stream->config.err);
	if (!vrf_name(table, name))
		return 0;
	record_vrf(&named, stream->config.domain, table, name);
	return append(stream, &named);
}

static int name_ends(struct stream *stream, const struct ler_flow_row *flow)
{
	return name_interface(stream, ler_flow_key(flow, LER_RTFM_SOURCE_INTERFACE)) ?:
		       name_interface(stream, ler_flow_key(flow, LER_RTFM_DEST_INTERFACE)) ?:
		       name_vrf(stream, ler_flow_key(flow, LER_RTFM_SOURCE_VRF)) ?:
		       name_vrf(stream, ler_flow_key(flow, LER_RTFM_DEST_VRF));
}

int stream_put(struct stream *stream, const struct record_delta *delta)
{
	int sampler = find_sampler(stream, delta->flow->sample), ret;
	struct record record;

	if (sampler < 0)
		return sampler;
	ret = name_ends(stream, delta->flow);
	if (ret)
		return ret;
	record_flow(&record, delta, sampler, stream->config.enterprise);
	origins_add(&record, delta);
	if (stream->config.netflow9)
		netflow9_add_times(&stream->netflow9, &record, delta);
	stream->totals.records++;
	return append(stream, &record);
}

int stream_report(struct stream *stream, const struct report_losses *unmetered,
		  const struct report_losses *unsent)
{
	uint32_t domain = stream->config.domain;
	struct record record;
	int ret;

	report_unmetered(&record, domain, unmetered);
	ret = append(stream, &record);
	report_unsent(&record, unsent);
	ret = ret ?: append(stream, &record);

	/* The totals are of all messages before the one that has them. */
	report_totals(&record, domain, &stream->totals);
	ret = ret ?: introduce(stream, &record);
	ret = ret < 0 ? ret : stream_flush(stream);
	report_totals(&record, domain, &stream->totals);
	return ret ?: append(stream, &record);
}

void stream_forget_names(struct stream *stream)
{
	ler_dict_free(&stream->named);
	ler_dict_free(&stream->named_vrfs);
}

/*
 * nfcapd 1.7.1 reads only the first options template of a set. So but for the
 * sampler's, those are repeated one by one, before their next use.
 */
int stream_send_templates(struct stream *stream)
{
	struct template *template = NULL;
	struct record sampler;
	int ret = 0;

	while (!ret &&
	       (template = ler_dict_next(&stream->templates, template))) {
		template->is_stale = true;
		if (!template->has_scope)
			ret = repeat(stream, template);
	}
	record_sampler(&sampler, stream->config.domain, 1, 1);
	ret = ret ?: introduce(stream, &sampler);
	return ret < 0 ? ret : 0;
}

int stream_announce(struct stream *stream, bool all)
{
	int ret = stream_send_templates(stream);

	if (!stream->rates_seen)
		stream->rate[stream->rates_seen++] = 1;
	for (unsigned int i = 0; !ret && i < SAMPLERS_MAX && stream->rate[i];
	     i++)
		if (all || stream->rate[i] != 1)
			ret = announce_sampler(stream, i);
	return ret;
}
