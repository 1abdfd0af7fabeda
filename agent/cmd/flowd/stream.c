// SPDX-License-Identifier: GPL-2.0
/*
 * libfixbuf writes into our memory and not to a socket of its own, as the
 * journal has to know which records are in which message, and which have left.
 */
#include "agent/cmd/flowd/stream.h"

#include <fixbuf/public.h>
#include <net/if.h>
#include <stdlib.h>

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
};

struct stream {
	struct stream_config config;
	fbSession_t *session;
	fbExporter_t *exporter;
	fBuf_t *buf;
	size_t used; /* No less than the length of the open message, or 0. */
	uint16_t open_set; /* Its template, or 0. */

	struct ler_dict templates; /* By their elements. */
	struct ler_dict named; /* Interfaces, by index. */
	uint32_t rate[SAMPLERS_MAX]; /* By sampler, less one. */
	unsigned int rates_seen;
	uint8_t message[STREAM_MESSAGE_MAX];
};

static fbInfoModel_t *model(void)
{
	static fbInfoModel_t *shared;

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
	free(stream);
}

int stream_flush(struct stream *stream)
{
	GError *error = NULL;

	if (!stream->used)
		return 0;
	stream->used = 0;
	stream->open_set = 0;
	if (!fBufEmit(stream->buf, &error))
		return fixbuf_failed(stream, error);
	return stream->config.send(stream->message,
				   fbExporterGetMsgLen(stream->exporter),
				   stream->config.data);
}

/*
 * Left to find a message full, libfixbuf would end it with an empty set. It
 * never mixes templates, for which @set is 0, with records.
 */
static int make_room(struct stream *stream, uint16_t set, size_t len)
{
	bool same_set = set && set == stream->open_set;
	int ret = 0;

	if (!set != !stream->open_set ||
	    stream->used + len + (same_set ? 0 : SET_HEADER_LEN) >
		    stream->config.message_size)
		ret = stream_flush(stream);
	if (!stream->used)
		stream->used = MESSAGE_HEADER_LEN;
	stream->used +=
		len + (set && set == stream->open_set ? 0 : SET_HEADER_LEN);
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

static int append(struct stream *stream, struct record *record)
{
	struct template *template;
	GError *error = NULL;
	int ret;

	template = ler_dict_obtain(&stream->templates, record->element,
				   record->count * sizeof(record->element[0]),
				   sizeof(*template));
	if (!template)
		return ler_no_memory(stream->config.err);
	ret = template->id ? 0 : define(stream, record, template);
	ret = ret ?: make_room(stream, template->id, record->len);
	if (ret)
		return ret;
	if (!fBufSetInternalTemplate(stream->buf, template->id, &error) ||
	    !fBufSetExportTemplate(stream->buf, template->id, &error) ||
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
	char name[IF_NAMESIZE];
	struct record record;

	if (!index || ler_dict_find(&stream->named, &index, sizeof(index)))
		return 0;
	if (!ler_dict_obtain(&stream->named, &index, sizeof(index), 0))
		return ler_no_memory(stream->config.err);
	if (!if_indextoname(index, name))
		return 0;
	record_interface(&record, index, name);
	return append(stream, &record);
}

int stream_put(struct stream *stream, const struct record_delta *delta)
{
	int sampler = find_sampler(stream, delta->flow->sample), ret;
	struct record record;

	if (sampler < 0)
		return sampler;
	ret = name_interface(stream, ler_flow_key(delta->flow, LER_RTFM_SOURCE_INTERFACE)) ?:
		      name_interface(stream,
				     ler_flow_key(delta->flow,
						  LER_RTFM_DEST_INTERFACE));
	if (ret)
		return ret;
	record_flow(&record, delta, sampler, stream->config.enterprise);
	return append(stream, &record);
}

void stream_forget_names(struct stream *stream)
{
	ler_dict_free(&stream->named);
}

int stream_announce(struct stream *stream, bool all)
{
	const struct template *template = NULL;
	GError *error = NULL;
	int ret = 0;

	/* Even a new stream has something to say. */
	if (!stream->rates_seen)
		stream->rate[stream->rates_seen++] = 1;
	while (!ret &&
	       (template = ler_dict_next(&stream->templates, template))) {
		ret = make_room(stream, 0, template->len);
		if (!ret &&
		    !INSIST(fbSessionExportTemplate(stream->session,
						    template->id, &error),
			    &error))
			ret = fixbuf_failed(stream, error);
	}
	for (unsigned int i = 0; !ret && i < SAMPLERS_MAX && stream->rate[i];
	     i++)
		if (all || stream->rate[i] != 1)
			ret = announce_sampler(stream, i);
	return ret;
}
