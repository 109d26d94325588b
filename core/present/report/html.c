#include "present/plots/canvas.h"
#include "present/report/report.h"

#include <nettle/base64.h>

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:72rem;"
    "margin:0 auto;padding:1rem;overflow-wrap:anywhere}\n"
    "h1{font-size:1.6rem;line-height:1.2}h2{border-bottom:1px solid #ccc;margin-top:2rem}\n"
    ".plots{display:flex;flex-wrap:wrap;gap:1rem}figure{margin:0;max-width:100%}\n"
    "figcaption{font-weight:600}img{max-width:100%}.panels img{min-width:42rem}\n"
    "figure,pre,.wide{overflow-x:auto}pre{background:#f5f5f5;padding:.75rem;font-size:.85rem}\n"
    "table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:.2rem .6rem;text-align:right;white-space:nowrap;border-bottom:1px solid #ddd}\n"
    ".name{text-align:left}small,.note{color:#555}\n"
    ".words th,.words td{text-align:left;white-space:normal;vertical-align:top;"
    "overflow-wrap:break-word}\n"
    ".words span{white-space:nowrap}.better{color:#00694d}.worse{color:#a84400}\n"
    "@media(max-width:48rem){.words,.words tbody,.words tr,.words th,.words td{display:block}"
    ".words thead{display:none}.words tr{border-bottom:1px solid #ddd;padding:.4rem 0}"
    ".words th,.words td{border:0;padding:0}"
    ".words [data-name]:before{content:attr(data-name) ': ';color:#555}}\n"
    ".chain{display:flex;flex-wrap:wrap;gap:.6rem 0;list-style:none;padding:0}\n"
    ".chain li{display:flex;align-items:center}\n"
    ".chain li+li:before{content:'\\2192';padding:0 .4rem}\n"
    ".chain div{border:1px solid #0072b2;border-radius:6px;padding:.4rem .6rem;max-width:16rem}\n"
    ".chain .shared{border:1px dashed #888}.chain small{display:block}\n"
    "@media(max-width:40rem){.chain,.chain li{flex-direction:column;align-items:stretch;gap:0}"
    ".chain div{max-width:none}.chain li+li:before{content:'\\2193';text-align:center}}\n";

static void write_escaped(FILE *file, const char *text) {
    for (; *text; text++) {
        if (strchr("&<>\"'", *text)) {
            fprintf(file, "&#%d;", *text);
        } else {
            fputc(*text, file);
        }
    }
}

void ll_html(const ll_page *page, const char *markup, ...) {
    va_list texts;
    va_start(texts, markup);
    for (; *markup; markup++) {
        if (markup[0] == '%' && markup[1] == 's') {
            write_escaped(page->file, va_arg(texts, const char *));
            markup++;
        } else {
            fputc(*markup, page->file);
        }
    }
    va_end(texts);
}

void ll_html_start(const ll_page *page, const char *title) {
    ll_html(page,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
            "img-src data:; style-src 'unsafe-inline'\">\n<title>%s</title>\n",
            title);
    fprintf(page->file, "<style>\n%s</style>\n", style);
    ll_html(page, "<h1>%s</h1>\n", title);
}

static void write_base64(FILE *to, FILE *from) {
    uint8_t bytes[3 * 256]; /* whole groups, so that only the last is padded */
    char text[BASE64_ENCODE_RAW_LENGTH(sizeof bytes)];
    for (size_t count = 0; (count = fread(bytes, 1, sizeof bytes, from)) > 0;) {
        base64_encode_raw(text, count, bytes);
        (void)fwrite(text, 1, BASE64_ENCODE_RAW_LENGTH(count), to);
    }
}

/* As an image, an SVG can run nothing, and its ids cannot clash with another's. */
bool ll_html_figure(const ll_page *page, const char *svg_path, const ll_figure *figure) {
    FILE *svg = fopen(svg_path, "rbe");
    if (!svg) {
        return false;
    }
    /* Type that suits paper is small on a screen, so a point becomes two pixels. */
    const double pixels = 2 * ll_width_of_figure(figure);
    ll_html(page,
            "<figure class=\"%s\"><figcaption>%s <small>" LL_PLOTS_FOLDER
            "/%s.pdf</small></figcaption><img alt=\"%s\" "
            "width=\"%s\" src=\"data:image/svg+xml;base64,",
            pixels > 800 ? "panels" : "panel", figure->title, figure->name, figure->title,
            ll_format(page->arena, "%.0f", pixels));
    write_base64(page->file, svg);
    ll_html(page, "\"></figure>\n");
    (void)fclose(svg);
    return true;
}
