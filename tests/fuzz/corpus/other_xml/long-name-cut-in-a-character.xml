<OsirisAnalysisReport><Aââââââââââââââââââââââââââââââââââââââââ></B>
