function text = linkloom_call(words, input_file)
% LINKLOOM_CALL  Run the linkloom program with a cell array of arguments, and give its output.
%   Its standard input is INPUT_FILE, if that is given. A failure raises an error with its message.
    if nargin < 2
        input_file = '/dev/null';
    end
    output_file = tempname();
    message_file = tempname();
    cleanup = onCleanup(@() delete(output_file, message_file));
    quote = @(word) ['''' strrep(word, '''', '''\''''') ''''];
    quoted = cellfun(quote, words, 'UniformOutput', false);
    status = system(sprintf('linkloom %s <%s >%s 2>%s', strjoin(quoted, ' '), ...
                            quote(input_file), quote(output_file), quote(message_file)));
    message = strtrim(fileread(message_file));
    if status ~= 0
        error('linkloom:failed', '%s', message);
    elseif ~isempty(message)
        warning('linkloom:warning', '%s', message);
    end
    text = fileread(output_file);
end
