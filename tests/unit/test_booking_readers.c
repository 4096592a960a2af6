/* Small booking files, each with all that it must give. "Doe" stands for what is never kept. */
#include "support.h"

#include "base/bytes.h"

#include <inttypes.h>
#include <string.h>

struct example {
    const char *text;
    const char *bookings; /* as describe_bookings writes them; NULL if the file is refused */
    const char *findings; /* "rule:line" for each */
    const char *site;
};

static void describe_bookings(rcmf_bytes *out)
{
    static const char *const names[] = {"id",      "category",  "sid",      "ucn",     "event",
                                        "booking", "arresting", "arrested", "printed", "offense",
                                        "comment", "ori",       "swab"};
    for (size_t i = 0; i < rcmf_records_booking_count(records); i++) {
        const char *gap = "";
        rcmf_bytes_append_string(out, "[");
        for (size_t field = 0; field < COUNT_OF(names); field++) {
            const char *value =
                rcmf_booking_value(rcmf_records_booking(records, i), (rcmf_field)field);
            if (value != NULL) {
                rcmf_bytes_printf(out, "%s%s=%s", gap, names[field], value);
                gap = " ";
            }
        }
        rcmf_bytes_append_string(out, "]");
    }
}

static void describe_findings(rcmf_bytes *out)
{
    for (size_t i = 0; i < rcmf_findings_count(findings); i++) {
        const rcmf_finding *finding = rcmf_findings_get(findings, i);
        const char *specimen = rcmf_finding_specimen(finding);
        ck_assert_ptr_null(strstr(rcmf_finding_message(finding), "Doe"));
        ck_assert(specimen == NULL || strstr(specimen, "Doe") == NULL);
        rcmf_bytes_printf(out, "%s%s:%" PRId64, i == 0 ? "" : " ",
                          rcmf_rule_id(rcmf_finding_rule(finding)), rcmf_finding_line(finding));
    }
}

static void check(const struct example *example)
{
    if (example->site != NULL) {
        assert_ok(rcmf_context_load_site_text(context, example->site));
    }
    assert_status(read_text(example->text, RCMF_ROLE_BOOKING),
                  example->bookings == NULL ? RCMF_BAD_INPUT : RCMF_OK);
    assert_ok(rcmf_records_report(records, findings));
    rcmf_bytes got = {0};
    describe_bookings(&got);
    ck_assert_str_eq(rcmf_bytes_text(&got), example->bookings == NULL ? "" : example->bookings);
    rcmf_bytes_truncate(&got, 0);
    describe_findings(&got);
    ck_assert_str_eq(rcmf_bytes_text(&got), example->findings == NULL ? "" : example->findings);
    rcmf_bytes_release(&got);
}

static const struct example tables[] = {
    {"Swab ID\tEvent ID\nW1\t007\n", "[event=007 swab=W1]"},
    {"Event ID: 7\nSID: all\nby: Doe\n\nSpecimen ID;Name;SID;;\nA;Doe;1;;\n;;;;\nB;Doe;2;;\n",
     "[id=A sid=1][id=B sid=2]"},
    {"Specimen ID,SID\nA,1\nSID,Name,Specimen ID\n2,Doe,B\n", "[id=A sid=1][id=B sid=2]"},
    {"Specimen ID,SID\nA,=\"007\"\n", "[id=A sid=007]"},
    /* Two columns for one field. */
    {"Specimen ID,SID,State ID\nA,1,1\nB,,2\nC,3,4\n", "[id=A sid=1][id=B sid=2][id=C sid=3]",
     "booking-field-twice:4"},
    {"Specimen ID,Charge 1,Charge 2,Charge 3\nA,Theft,,Arson\n", "[id=A offense=Theft; Arson]"},
    {"Specimen ID,Arrest Time,Arrest Date,Fingerprint Time\nA,8:05 PM,2026-03-04,2026-03-05 1:00\n",
     "[id=A arrested=2026-03-04T20:05:00 printed=2026-03-05T01:00:00]"},
    {"Specimen ID,Arrest Date,Arrest Time\nA,,8:05\nB,2026-03-04 7:00,8:05\n",
     "[id=A arrested=8:05][id=B arrested=2026-03-04 7:00 8:05]",
     "date-unreadable:2 date-unreadable:3"},
    {"Specimen ID,Arrest Date,Arrest Time\nA,3/14/2026 0:00,8:05\n",
     "[id=A arrested=2026-03-14T08:05:00]"},
    /* Cells that may have moved. */
    {"Specimen ID,Name,SID\nA,Jo, Doe,1\nB,Doe,2\n", "[id=A][id=B sid=2]", "booking-row-long:2"},
    {"Name,Specimen ID,SID\nJo, Doe,A,1\n", "[]", "booking-row-long:2"},
    {"Specimen ID,Name,SID,,\nA,Jo, Doe,1,\n", "[id=A]", "booking-row-long:2"},
    {"Specimen ID,Name,SID,UCN\nA,Jo, Doe,1,\nB,Doe,2,\n", "[id=A][id=B sid=2]",
     "booking-row-long:2"},
    {"Specimen ID,Name,SID,UCN\nB,Doe,2,\nA,Jo, Doe,1,\n", "[id=B sid=2][id=A]",
     "booking-row-long:3"},
    {"Specimen ID,Name,SID,UCN\nA,Jo, Doe,1,\n", "[id=A]", "booking-row-long:2"},
    {"Specimen ID,SID\nA,1,\nB,2,\n", "[id=A sid=1][id=B sid=2]"},
    {"Specimen ID,Offense,Name,SID\nA,\",Doe,1\nB,\",Doe,2\n", "[id=A]", "booking-row-long:2"},
    {"Specimen ID,Offense,SID\nA,\"Theft,\nArson\",1\n", "[id=A sid=1 offense=Theft, Arson]",
     "booking-line-break:2"},
    {"Specimen ID,SID,Name\nA,Doe\nB,2,Doe\n", "[id=A][id=B sid=2]", "booking-row-short:2"},
    {"Specimen ID,SID,UCN\nA,123456AB7\n", "[id=A]", "booking-row-short:2"},
    {"Specimen ID,SID,Name,Comment\nA,Doe,x\n", "[id=A]", "booking-row-short:2"},
    {"Specimen ID,SID,Arrest Date,Comment\nA,1,2026-03-04 8:05\nB,2026-03-04 8:05,x\n",
     "[id=A sid=1 arrested=2026-03-04T08:05:00][id=B]", "booking-row-end:2 booking-row-short:3"},
    {"Specimen ID,SID\nA,1\n\nPrinted by Doe,\n", "[id=A sid=1]", "booking-row-note:4"},
    {"Specimen ID,SID\nA,1\nSpecimen ID,Inmate\nB,Doe\n", "[id=A sid=1][id=B]"},
    {"Specimen ID,SID,Comment\nA,1,\nB,2", "[id=A sid=1][id=B]", "booking-row-short:3"},
    {"Specimen ID,SID\nA,1", "[id=A sid=1]", "booking-row-end:2"},
    {"Specimen ID,SID,Name\nA,1,Doe", "[id=A sid=1]"},
    /* The site's names. */
    {"tag,SID,state no\nA,Doe,1\n", "[id=A sid=1 event=A]", NULL,
     "booking: {fields: {Specimen ID: Tag, Event ID: Tag, SID: [Other, State No.]}}"},
    {"Specimen ID,SID\nA,1\n", "[id=A sid=1]", NULL, "booking: {fields: {SID: Subject/Number}}"},
    {"Specimen ID,SID\n", NULL, "file-empty:1"},
    {"Tag,SID,UCN,Offense\nA,1,2,Theft\n", NULL, "file-kind:1"},
    {"ID,Name,Date\n1,Doe,2\n", NULL, "file-kind:0"},
    {"Specimen ID,Category,TH01,FGA\nA,Arrestee,6,20\n", NULL, "file-kind:0"},
};

static const struct example yaml[] = {
    {"Specimen ID: 007\nname: Doe\nsid: 1e5\nucn: ~\noffense: no\n", "[id=007 sid=1e5 offense=no]"},
    {"specimen_id:\xC2\xA0"
     "A\nsid:\xC2\xA0"
     "1\n",
     "[id=A sid=1]"},
    {"specimen_id: \"X\\_Y\"\nsid: 1\n", "[id=X Y sid=1]"},
    {"- {specimen_id: A, sid: 1}\n- {specimen_id: B}\n- {sid: 3}\n", "[id=A sid=1][id=B][sid=3]"},
    {"specimen_id: A\n---\nsid: 2\n", "[id=A][sid=2]"},
    {"Doe A: {specimen_id: A, sid: 1}\nDoe B: {specimen_id: B, ucn: X}\n",
     "[id=A sid=1][id=B ucn=X]"},
    {"a: {specimen_id: A}\nb: {specimen_id: B}\nDoe: {sid: 3, category: Juvenile}\n",
     "[id=A][id=B][category=Juvenile sid=3]", "booking-record-unclear:3"},
    {"swabs: [{id: W, event_id: E}, {id: V, event_id: F}]\narrests: [{event_id: E, sid: 1}]\n",
     "[event=E swab=W][event=F swab=V][sid=1 event=E]"},
    {"specimen: {id: A}\nsubject: {sid: {value: 1}, state: {id: 9}}\nvictim: {sid: 2, comment: "
     "Doe}\n"
     "charges: [{description: Theft}, {description: Arson}]\n",
     "[id=A sid=1 offense=Theft; Arson]"},
    {"category: arrestee\ncomment: Doe\nlist:\n- {specimen_id: A, sid: 1}\n",
     "[id=A category=Arrestee sid=1]", "booking-field-outside:2"},
    {"category: Legal\noffense: Theft\nlist: [{swab_id: A}, {swab_id: B, category: Juvenile}]\n",
     "[category=Legal swab=A][category=Juvenile swab=B]", "booking-field-outside:2"},
    {"sid: 1\nlist: [{specimen_id: A}, {specimen_id: B}]\n", "[sid=1][id=A][id=B]",
     "booking-record-unclear:1"},
    {"specimen_id: A\nsid:\n- 1\n- 2\n", "[id=A sid=1]", "booking-field-twice:4"},
    {"specimen_id: A\npeople:\n- {name: Doe}\n- {sid: 2}\n", "[id=A sid=2]",
     "booking-record-unclear:4"},
    {"tag: A\nwho: {no: 1}\nother: {no: 2, sid: 3}\n", "[id=A sid=1]", NULL,
     "booking: {fields: {SPECIMENID: tag, SID: who.no}}"},
    {"specimen_id: A\nsid: 1\naliases: [{comment: Doe}]\nnext_of_kin: {state_id: 2}\n",
     "[id=A sid=1]"},
    {"specimen_id:\nsid: 1\n", NULL, "file-empty:0"},
    {"specimen_id: A\nsid: 1\nDoe: 1\nDoe: 2\n", NULL, "file-syntax:4"},
    {"name: Doe: x\nspecimen_id: A\nsid: 1\n", NULL, "file-syntax:1"},
    {"a: &Doe [x, x]\nb: [*Doe, *Doe]\nspecimen_id: A\nsid: 1\n", NULL, "file-expansion:2"},
    {"agency: {ori: X}\nbooking:\n  fields: {SPECIMENID: a, SID: b}\n  defaults: {Event ID: c, "
     "UCN: d}\n",
     NULL, "file-kind:0"},
    {"name: build\nevent: {id: 1}\ncomment: none\n", NULL, "file-kind:0"},
};

static const struct example json[] = {
    {"{\n\t\"specimenId\"\n\t:\t007,\n\t\"sid\":1e5,\"ucn\":null,\"x\":[true,false,{},[],-0.5E+3]}",
     "[id=007 sid=1e5]"},
    {"{\"swab_id\":\"a\\/b\",\"offense\":\"\\ud83d\\uDE00\\u00e9\\u20AC\\\"\\\\ # : "
     "\",\"name\":\"\\u0000\\ud800\x7F\"}",
     "[offense=\xF0\x9F\x98\x80\xC3\xA9\xE2\x82\xAC\"\\ # : swab=a/b]"},
    {"{\"swab_id\":\"a\\u0000b\\ud800\",\"sid\":\"\\udc00\"}",
     "[sid=\xEF\xBF\xBD swab=a\xEF\xBF\xBD"
     "b\xEF\xBF\xBD]"},
    {"{\"specimen_id\":\"A\"}\r{\"specimen_id\":\"B\",\r\n\"ucn\":\"1\"}\n", "[id=A][id=B ucn=1]",
     "ucn-short:3"},
    {"{\"data\":{\"items\":[{\"swab_id\":\"A\",\"sid\":1},{\"swab_id\":\"B\"},]}}",
     "[sid=1 swab=A][swab=B]"},
    {"[{\"specimen_id\":\"A\",\"sid\":\"1\"},\n{\"name\":\"Doe", NULL, "file-cut-off:2"},
    {"{\"name\":Doe}", NULL, "file-syntax:1"},
    {"{\"name\":\"Jo \"Doe\"\"}", NULL, "file-syntax:1"},
    {"{\"name\":\"\\Doe\"}", NULL, "file-syntax:1"},
    {"{\"name\":\"\\uDoe\"}", NULL, "file-syntax:1"},
    {"{\"name\":\"Doe\n}", NULL, "file-syntax:1"},
    {"{\"swab_id\":\"A\",\"sid\":1}\nDoe", NULL, "file-syntax:2"},
    {"{\"swab_id\":\"A\",\"sid\":1,\n\"sid\":2}", NULL, "file-syntax:2"},
    {"{\"name\":\"Doe\",\"id\":1}", NULL, "file-kind:0"},
};

static const char paths[] = "booking:\n  record: Case\n  fields:\n    SPECIMENID: Kit/@no\n"
                            "    SID: j:Subject/j:State.No\n    Event ID: /All/Case/Ref\n";

static const struct example xml[] = {
    {"<x:a xmlns:x='urn:x'><x:SPECIMENID>007</x:SPECIMENID><Name>Doe</Name><p sid='1'/>"
     "<Offense code='9'>A &amp; <![CDATA[<B>]]></Offense></x:a>",
     "[id=007 sid=1 offense=A & <B>]"},
    {"<a><p><SpecimenID>A</SpecimenID></p><p><SID>2</SID></p></a>", "[id=A][sid=2]"},
    {"<a><g ArrestingAgency='X'><p SwabID='A'/><p SwabID='B'/></g><g><p SwabID='C'/></g></a>",
     "[ori=X swab=A][ori=X swab=B][swab=C]"},
    {"<a><SwabID>A</SwabID><SID>1</SID>\n<SwabID>B</SwabID></a>", "[sid=1 swab=A]",
     "booking-field-twice:2"},
    {"<a><SwabID>A</SwabID>\n<p><SID>1</SID></p><p><UCN>X</UCN></p></a>", "[sid=1 ucn=X swab=A]",
     "booking-record-unclear:2"},
    {"<a><SwabID>A</SwabID><EventID>E</EventID><ArrestingOfficer><SID>1</SID></ArrestingOfficer></"
     "a>",
     "[event=E swab=A]"},
    {"<All xmlns:k='urn:j'><Case><Ref>E</Ref><Kit "
     "no='A'><no>9</no></Kit><k:Subject><k:State.No>1</k:State.No>"
     "</k:Subject><Offense>Theft</Offense></Case>\n<Case><Kit "
     "no='B'/><Old><Case><Ref>F</Ref></Case></Old>"
     "<SID>Doe</SID></Case></All>",
     "[id=A sid=1 event=E offense=Theft][id=B]", NULL, paths},
    {"<All><Case><Ref>E</Ref><Kit no='A'/>\n<Kit no='B'/></Case></All>", "[id=A event=E]",
     "booking-field-twice:2", paths},
    {"<a><p SwabID='A' SID='1'/><p SwabID='B'/></a>", "[sid=1 swab=A][swab=B]", NULL, paths},
    {"<a><SwabID>A</SwabID><SID>1</SID>\n<Offense>Theft <b>Doe</b></Offense></a>", NULL,
     "file-syntax:2"},
    {"<a><SwabID>A</SwabID><SID>1</SID>\n<UCN><b/>1</UCN></a>", NULL, "file-syntax:2"},
    {"<a><Name>Jo <Doe></Name></a>", NULL, "file-syntax:1"},
    {"<a><Name>Jo&Doe;</Name></a>", NULL, "file-syntax:1"},
    {"<a><Name><Doe:x/></Name></a>", NULL, "file-syntax:1"},
    {"<a><SwabID>A</SwabID><SID>1</SID>", NULL, "file-cut-off:1"},
    {"<!DOCTYPE a [<!ENTITY e 'Doe'>]><a><SwabID>&e;</SwabID><SID>1</SID></a>", NULL,
     "file-expansion:1"},
    {"<project><name>Doe</name><id>1</id><category>x</category></project>", NULL, "file-kind:0"},
};

START_TEST(a_table_gives_its_bookings)
{
    check(&tables[_i]);
}
END_TEST

START_TEST(yaml_gives_its_bookings)
{
    check(&yaml[_i]);
}
END_TEST

START_TEST(json_gives_its_bookings)
{
    check(&json[_i]);
}
END_TEST

START_TEST(xml_gives_its_bookings)
{
    check(&xml[_i]);
}
END_TEST

/* The text is the start, `count` fillers, and the end. */
static const struct {
    const char *start;
    const char *filler;
    size_t count;
    const char *end;
    const char *bookings;
    const char *findings;
} large[] = {
    {"Swab ID,SID\nA,", "1", 65537, "\n", NULL, "file-limit:2"},
    {"swab_id: A\nsid: ", "1", 65537, "\n", NULL, "file-limit:2"},
    {"{\"swab_id\":\"A\",\"sid\":\"", "1", 65537, "\"}", NULL, "file-limit:1"},
    {"<a><SwabID>A</SwabID><SID>", "1", 65537, "</SID></a>", NULL, "file-limit:1"},
    {"swab_id: A\nsid: 1\nx: ", "[", 64, "", NULL, "file-limit:3"},
    {"", "{\"a\":", 100000, "", NULL, "file-limit:1"},
    {"", "<a b='c'>", 65, "", NULL, "file-limit:1"},
    {"<a><Photo>", "QUJD", 100000, "</Photo><SwabID>A</SwabID><SID>1</SID></a>", "[sid=1 swab=A]"},
    {"{\"x\":[", "1,", 100000, "1],\"swab_id\":\"A\",\"sid\":1}", "[sid=1 swab=A]"},
    {"category: ", "x", 257, "\nlist: [{swab_id: A}, {swab_id: B}]\n", NULL, "file-limit:1"},
    {"<a>", "<b/>", 50000, "</a>", NULL, "file-kind:0"},
};

START_TEST(large_input_is_read_up_to_the_limits)
{
    rcmf_bytes text = {0};
    rcmf_bytes_append_string(&text, large[_i].start);
    for (size_t i = 0; i < large[_i].count; i++) {
        rcmf_bytes_append_string(&text, large[_i].filler);
    }
    rcmf_bytes_append_string(&text, large[_i].end);
    check(&(struct example){rcmf_bytes_text(&text), large[_i].bookings, large[_i].findings});
    rcmf_bytes_release(&text);
}
END_TEST

START_TEST(a_genotype_table_under_a_title_is_not_taken_for_yaml)
{
    assert_ok(read_text("Event ID: 7\nSID: 1\nSample Name,TH01,FGA\nA,6,20\n", RCMF_ROLE_ANY));
    ck_assert_uint_eq(rcmf_records_sample_count(records), 1);
}
END_TEST

START_TEST(moved_cells_and_unclear_records_are_errors)
{
    static const char *const errors[] = {"booking-field-twice", "booking-row-long",
                                         "booking-row-short", "booking-record-unclear"};
    static const char *const warnings[] = {"booking-row-end", "booking-field-outside"};
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        ck_assert_int_eq(rcmf_rule_severity(rcmf_rule_find(errors[i])), RCMF_ERROR);
    }
    for (size_t i = 0; i < COUNT_OF(warnings); i++) {
        ck_assert_int_eq(rcmf_rule_severity(rcmf_rule_find(warnings[i])), RCMF_WARNING);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_table_gives_its_bookings, 0, COUNT_OF(tables));
    tcase_add_loop_test(tests, yaml_gives_its_bookings, 0, COUNT_OF(yaml));
    tcase_add_loop_test(tests, json_gives_its_bookings, 0, COUNT_OF(json));
    tcase_add_loop_test(tests, xml_gives_its_bookings, 0, COUNT_OF(xml));
    tcase_add_loop_test(tests, large_input_is_read_up_to_the_limits, 0, COUNT_OF(large));
    tcase_add_test(tests, a_genotype_table_under_a_title_is_not_taken_for_yaml);
    tcase_add_test(tests, moved_cells_and_unclear_records_are_errors);
}
