function results = linkloom_run(pipeline, varargin)
% LINKLOOM_RUN  Simulate a pipeline file, and give a struct with the columns of the CSV.
%   Further arguments go to "linkloom run": linkloom_run('link.yaml', '--set', 'ebn0_db=[1, 2]').
%   The swept key "decoder.iterations" becomes the field decoder_iterations.
    text = linkloom_call([{'run', pipeline, '--quiet', '--csv', '-'}, varargin]);
    lines = regexp(text, '[^\n]+', 'match');
    rows = cellfun(@fields_of, lines, 'UniformOutput', false);
    cells = vertcat(rows{:});
    results = struct();
    for i = 1:size(cells, 2)
        column = cells(2:end, i);
        is_number = ~cellfun(@isempty, regexp(column, '^-?(inf|[\d.]+(e[-+]?\d+)?)$', 'once'));
        if i > 1 && all(is_number | cellfun(@isempty, column))
            column = str2double(column);
        end
        results.(regexprep(cells{1, i}, '\W', '_')) = column;
    end
end

function fields = fields_of(line)
% A field in quotes may hold commas, and a quote as two.
    fields = regexp([line ','], '("([^"]|"")*"|[^,]*),', 'match');
    fields = strrep(regexprep(fields, '^"|"?,$', ''), '""', '"');
end
