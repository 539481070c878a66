# The script that a harvest replaces. It counts the wordforms, lemmas and raw dependency pairs of VISL lines
# in memory, and prints how many distinct ones there are. It computes no scores and writes no tables.
#
#     gatos 	[gato] <Azo> N M P @SUBJ> #1->2

/^<\/s>/ { count_pairs(); next }
/^</ { next }

{
    tokens++
    if ($2 !~ /^\[/) next
    lemma = tolower(substr($2, 2, length($2) - 2))
    pos = tags = role = ""
    for (i = 3; i <= NF; i++) {
        first = substr($i, 1, 1)
        if (first == "@") role = $i
        else if (first == "#") {
            split(substr($i, 2), ends, "->")
            lemma_of[ends[1]] = lemma
            role_of[ends[1]] = role
            head_of[ends[1]] = ends[2]
        }
        else if (first == "<") continue
        else if (pos == "") pos = tags = $i
        else tags = tags " " $i
    }
    forms[tolower($1), lemma, tags]++
    lemmas[lemma, pos]++
}

END { print tokens + 0, "tokens,", size(forms), "forms,", size(lemmas), "lemmas,", size(pairs), "pairs" }

function count_pairs(    word) {
    for (word in head_of)
        if (head_of[word] in lemma_of) pairs[lemma_of[word], role_of[word], lemma_of[head_of[word]]]++
    split("", lemma_of); split("", role_of); split("", head_of)
}

function size(counts,    key, total) {
    for (key in counts) total++
    return total + 0
}
