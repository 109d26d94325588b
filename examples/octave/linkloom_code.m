function output = linkloom_code(direction, pipeline, frames, varargin)
% LINKLOOM_CODE  'encode' bits or 'decode' LLRs, ln(P(0)/P(1)), with a pipeline's coding stages.
%   Each column of FRAMES and of OUTPUT is a frame. Further arguments go to the command.
    if ~isreal(frames)
        error('linkloom:failed', 'bits and LLRs cannot be complex');
    end
    input_file = tempname();
    file = fopen(input_file, 'w');
    cleanup = onCleanup(@() delete(input_file));
    fprintf(file, [repmat('%.9g ', 1, size(frames, 1)) '\n'], double(frames));
    fclose(file);
    text = linkloom_call([{direction, pipeline}, varargin], input_file);
    n_frames = sum(text == newline);
    if all(text == '0' | text == '1' | text == newline)
        values = double(text(text ~= newline) == '1');
    else
        values = sscanf(text, '%f');
    end
    output = reshape(values, [], n_frames);
end
